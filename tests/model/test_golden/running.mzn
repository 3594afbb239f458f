% "Washer": tdalbpc, formulation tight.
% The variable moves is the number of tasks that move. spec_a79243660518 marks the spec.
% At most 3 stations, with a load of at most 10.
% at_t7_p2 is the station of piece p2 of task t7; the value of unused means that it has none.
% site_d3_s5 is set if station 5 is the declared station d3. With none set, it is new.
% passed_d3_s5 is set if d3 or a later one is among the first 5 stations.
% The declared stations: d1 = "WS10", d2 = "WS20".
% new_s5 is set if station 5 is new. At most 1 are.
% site_o3_s5 is set if station 5 continues the third old one, and kept_o3 if any does.
% passed_o3_s5 is set if one of the first 5 stations continues that one or a later one.
% moved_t7 is set unless task t7 is at just the stations that continue its old ones.
% holds_t7_s5 is set if task t7, or a piece of it, is at station 5.
% p0 is the whole task. The tasks, with time+penalty for each piece:
% t1 = "tub", only at d1: p0=6
% t2 = "motor": p0=5
% t3 = "door": p0=4
include "bin_packing_load.mzn";

var 1..1: spec_a79243660518;
var 0..3: moves;
var 4..4: unused;
var 1..2: at_t1_p0;
var 2..3: at_t2_p0;
var 2..3: at_t3_p0;
var 0..10: load_s1;
var 0..10: load_s2;
var 0..10: load_s3;
var 0..0: load_unused;
var 1..3: last_station;
var 0..1: site_d1_s1;
var 0..1: site_d2_s1;
var 0..1: site_d1_s2;
var 0..1: site_d2_s2;
var 0..1: site_d2_s3;
var 0..1: passed_d1_s1;
var 0..1: passed_d2_s1;
var 0..1: passed_d1_s2;
var 0..1: passed_d2_s2;
var 0..1: passed_d2_s3;
var 0..1: site_o1_s1;
var 0..1: site_o2_s1;
var 0..1: site_o1_s2;
var 0..1: site_o2_s2;
var 0..1: site_o1_s3;
var 0..1: site_o2_s3;
var 0..1: passed_o1_s1;
var 0..1: passed_o2_s1;
var 0..1: passed_o1_s2;
var 0..1: passed_o2_s2;
var 0..1: passed_o1_s3;
var 0..1: passed_o2_s3;
var 0..1: holds_t1_s1;
var 0..1: holds_t1_s2;
var 0..1: new_s1;
var 0..1: new_s2;
var 0..1: new_s3;
var 0..1: open_s1;
var 0..1: open_s2;
var 0..1: open_s3;
var 0..1: kept_o1;
var 0..1: kept_o2;
var 0..1: moved_t1;
var 0..1: moved_t2;
var 0..1: holds_t2_s2;
var 0..1: holds_t2_s3;
var 0..1: moved_t3;
var 0..1: holds_t3_s2;
var 0..1: holds_t3_s3;

constraint bin_packing_load( % loads
    [load_s1, load_s2, load_s3, load_unused],
    [at_t1_p0, at_t2_p0, at_t3_p0],
    [6, 5, 4]);
constraint at_t1_p0 - at_t2_p0 <= 0; % order_t1_t2
constraint at_t2_p0 - at_t3_p0 <= 0; % order_t2_t3
constraint load_s1 + load_s2 + load_s3 = 15; % total_work
constraint at_t1_p0 - last_station <= -1; % tail_t1
constraint at_t2_p0 - last_station <= 0; % tail_t2
constraint at_t3_p0 - last_station <= 0; % tail_t3
constraint site_d1_s1 + passed_d2_s1 - passed_d1_s1 <= 0; % alone_d1_s1
constraint site_d1_s1 - passed_d1_s1 <= 0; % rises_d1_s1
constraint site_d2_s1 - passed_d2_s1 <= 0; % rises_d2_s1
constraint site_d1_s2 + passed_d2_s2 - passed_d1_s2 <= 0; % alone_d1_s2
constraint site_d1_s2 + passed_d1_s1 - passed_d1_s2 <= 0; % rises_d1_s2
constraint site_d2_s2 + passed_d2_s1 - passed_d2_s2 <= 0; % rises_d2_s2
constraint site_d2_s3 + passed_d2_s2 - passed_d2_s3 <= 0; % rises_d2_s3
constraint site_o1_s1 + passed_o2_s1 - passed_o1_s1 <= 0; % alone_o1_s1
constraint site_o1_s1 - passed_o1_s1 <= 0; % rises_o1_s1
constraint site_o2_s1 - passed_o2_s1 <= 0; % rises_o2_s1
constraint site_o1_s2 + passed_o2_s2 - passed_o1_s2 <= 0; % alone_o1_s2
constraint site_o1_s2 + passed_o1_s1 - passed_o1_s2 <= 0; % rises_o1_s2
constraint site_o2_s2 + passed_o2_s1 - passed_o2_s2 <= 0; % rises_o2_s2
constraint site_o1_s3 + passed_o2_s3 - passed_o1_s3 <= 0; % alone_o1_s3
constraint site_o1_s3 + passed_o1_s2 - passed_o1_s3 <= 0; % rises_o1_s3
constraint site_o2_s3 + passed_o2_s2 - passed_o2_s3 <= 0; % rises_o2_s3
constraint holds_t1_s1 - site_d1_s1 <= 0; % needs_t1_s1
constraint holds_t1_s2 - site_d1_s2 <= 0; % needs_t1_s2
constraint new_s1 + site_d1_s1 + site_d2_s1 - open_s1 = 0; % sited_s1
constraint new_s2 + site_d1_s2 + site_d2_s2 - open_s2 = 0; % sited_s2
constraint new_s3 + site_d2_s3 - open_s3 = 0; % sited_s3
constraint new_s1 + new_s2 + new_s3 <= 1; % new_limit
constraint passed_d1_s1 + open_s2 - new_s2 - passed_d2_s2 <= 1; % next_d1_s1
constraint passed_d2_s1 + open_s2 - new_s2 <= 1; % next_d2_s1
constraint passed_d1_s2 + open_s3 - new_s3 - passed_d2_s3 <= 1; % next_d1_s2
constraint passed_d2_s2 + open_s3 - new_s3 <= 1; % next_d2_s2
constraint site_d1_s1 - site_o1_s1 <= 0; % pairs_d1_s1
constraint site_d1_s2 - site_o1_s2 <= 0; % pairs_d1_s2
constraint site_d2_s1 + site_o1_s1 + site_o2_s1 <= 1; % pairs_d2_s1
constraint site_d2_s2 + site_o1_s2 + site_o2_s2 <= 1; % pairs_d2_s2
constraint site_d2_s3 + site_o1_s3 + site_o2_s3 <= 1; % pairs_d2_s3
constraint site_o1_s1 - site_d1_s1 <= 0; % pairs_o1_s1
constraint site_o1_s2 - site_d1_s2 <= 0; % pairs_o1_s2
constraint site_o1_s3 <= 0; % pairs_o1_s3
constraint site_o2_s1 + site_d1_s1 + site_d2_s1 <= 1; % pairs_o2_s1
constraint site_o2_s2 + site_d1_s2 + site_d2_s2 <= 1; % pairs_o2_s2
constraint site_o2_s3 + site_d2_s3 <= 1; % pairs_o2_s3
constraint - kept_o1 - moved_t1 <= -1; % closes_t1_o1
constraint site_o1_s1 - moved_t1 - holds_t1_s1 <= 0; % home_t1_s1
constraint holds_t1_s1 - moved_t1 - site_o1_s1 <= 0; % away_t1_s1
constraint site_o1_s2 - moved_t1 - holds_t1_s2 <= 0; % home_t1_s2
constraint holds_t1_s2 - moved_t1 - site_o1_s2 <= 0; % away_t1_s2
constraint site_o1_s3 - moved_t1 <= 0; % home_t1_s3
constraint - kept_o1 - moved_t2 <= -1; % closes_t2_o1
constraint site_o1_s1 - moved_t2 <= 0; % home_t2_s1
constraint site_o1_s2 - moved_t2 - holds_t2_s2 <= 0; % home_t2_s2
constraint holds_t2_s2 - moved_t2 - site_o1_s2 <= 0; % away_t2_s2
constraint site_o1_s3 - moved_t2 - holds_t2_s3 <= 0; % home_t2_s3
constraint holds_t2_s3 - moved_t2 - site_o1_s3 <= 0; % away_t2_s3
constraint - kept_o2 - moved_t3 <= -1; % closes_t3_o2
constraint site_o2_s1 - moved_t3 <= 0; % home_t3_s1
constraint site_o2_s2 - moved_t3 - holds_t3_s2 <= 0; % home_t3_s2
constraint holds_t3_s2 - moved_t3 - site_o2_s2 <= 0; % away_t3_s2
constraint site_o2_s3 - moved_t3 - holds_t3_s3 <= 0; % home_t3_s3
constraint holds_t3_s3 - moved_t3 - site_o2_s3 <= 0; % away_t3_s3
constraint site_o1_s1 + site_o1_s2 + site_o1_s3 - kept_o1 = 0; % continued_o1
constraint 6*moved_t1 + 5*moved_t2 >= 1; % overfull_o1
constraint site_o2_s1 + site_o2_s2 + site_o2_s3 - kept_o2 = 0; % continued_o2
constraint moved_t1 + moved_t2 + moved_t3 - moves = 0; % count_moves
constraint spec_a79243660518 >= 1; % has_spec_a79243660518
constraint unused >= 4; % has_unused
constraint last_station >= 1 \/ load_s1 = 0; % open_s1
constraint last_station >= 2 \/ load_s2 = 0; % open_s2
constraint last_station >= 3 \/ load_s3 = 0; % open_s3
constraint holds_t1_s1 = 0 \/ at_t1_p0 = 1; % holds_t1_s1
constraint holds_t1_s1 = 1 \/ at_t1_p0 != 1; % holds_t1_p0_s1
constraint holds_t1_s2 = 0 \/ at_t1_p0 = 2; % holds_t1_s2
constraint holds_t1_s2 = 1 \/ at_t1_p0 != 2; % holds_t1_p0_s2
constraint open_s1 = 0 \/ last_station >= 1; % reached_s1
constraint open_s1 = 1 \/ last_station <= 0; % beyond_s1
constraint open_s2 = 0 \/ last_station >= 2; % reached_s2
constraint open_s2 = 1 \/ last_station <= 1; % beyond_s2
constraint open_s3 = 0 \/ last_station >= 3; % reached_s3
constraint open_s3 = 1 \/ last_station <= 2; % beyond_s3
constraint holds_t2_s2 = 0 \/ at_t2_p0 = 2; % holds_t2_s2
constraint holds_t2_s2 = 1 \/ at_t2_p0 != 2; % holds_t2_p0_s2
constraint holds_t2_s3 = 0 \/ at_t2_p0 = 3; % holds_t2_s3
constraint holds_t2_s3 = 1 \/ at_t2_p0 != 3; % holds_t2_p0_s3
constraint holds_t3_s2 = 0 \/ at_t3_p0 = 2; % holds_t3_s2
constraint holds_t3_s2 = 1 \/ at_t3_p0 != 2; % holds_t3_p0_s2
constraint holds_t3_s3 = 0 \/ at_t3_p0 = 3; % holds_t3_s3
constraint holds_t3_s3 = 1 \/ at_t3_p0 != 3; % holds_t3_p0_s3

solve :: seq_search([
    int_search([at_t1_p0, at_t2_p0, at_t3_p0], smallest, indomain_min),
    int_search([moved_t1, moved_t2, moved_t3, new_s1, new_s2, new_s3, passed_d1_s1, passed_d2_s1,
    passed_d1_s2, passed_d2_s2, passed_d2_s3, passed_o1_s1, passed_o2_s1, passed_o1_s2,
    passed_o2_s2, passed_o1_s3, passed_o2_s3], input_order, indomain_min),
    int_search([moves], input_order, indomain_min)])
  minimize moves;
