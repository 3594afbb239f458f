% "Rear axle": tdalbpc, formulation tight.
% The variable stations is the number of stations. spec_12a9996e1ec5 marks the spec.
% Times are in steps of 1 s.
% At most 4 stations, with a load of at most 10.
% at_t7_p2 is the station of piece p2 of task t7; the value of unused means that it has none.
% p0 is the whole task. The tasks, with time+penalty for each piece:
% t1 = "housing" "Place the housing": p0=6
% t2 = "bolts": p0=8 p1=6+1 p2=4+1 p3=4+1 p4=2+1
% t3 = "öncül + leak test", together at one station: p0=7
include "bin_packing_load.mzn";
include "alldifferent_except.mzn";

var 1..1: spec_12a9996e1ec5;
var 3..4: stations;
var 5..5: unused;
var 1..2: at_t1_p0;
var 2..5: at_t2_p0;
var 2..5: at_t2_p1;
var 2..5: at_t2_p2;
var 2..5: at_t2_p3;
var 1..5: at_t2_p4;
var 1..4: first_t2;
var 1..4: last_t2;
var 0..1: way_t2_1;
var 0..1: way_t2_12;
var 0..1: way_t2_c;
var 3..4: at_t3_p0;
var 0..10: load_s1;
var 0..10: load_s2;
var 0..10: load_s3;
var 0..10: load_s4;
var 0..20: load_unused;

constraint bin_packing_load( % loads
    [load_s1, load_s2, load_s3, load_s4, load_unused],
    [at_t1_p0, at_t2_p0, at_t2_p1, at_t2_p2, at_t2_p3, at_t2_p4, at_t3_p0],
    [6, 8, 7, 5, 5, 3, 7]);
constraint alldifferent_except([at_t2_p0, at_t2_p1, at_t2_p2, at_t2_p3, at_t2_p4], {5}); % pieces_t2
constraint alldifferent_except([at_t1_p0, at_t3_p0], {5}); % apart1
constraint first_t2 = min([at_t2_p0, at_t2_p1, at_t2_p2, at_t2_p3, at_t2_p4]); % first_t2
constraint way_t2_1 + way_t2_12 + way_t2_c = 1; % one_way_t2
constraint first_t2 - last_t2 <= 0; % span_t2
constraint at_t2_p2 - at_t2_p3 <= 0; % sorted_t2_p3
constraint at_t1_p0 - first_t2 <= 0; % order_t1_t2
constraint last_t2 - at_t3_p0 <= 0; % order_t2_t3
constraint load_s1 + load_s2 + load_s3 + load_s4 - 2*way_t2_12 - 2*way_t2_c = 21; % total_work
constraint at_t1_p0 - stations <= -2; % tail_t1
constraint last_t2 - stations <= 0; % tail_t2
constraint at_t3_p0 - stations <= 0; % tail_t3
constraint spec_12a9996e1ec5 >= 1; % has_spec_12a9996e1ec5
constraint unused >= 5; % has_unused
constraint way_t2_1 = 1 \/ at_t2_p0 = 5; % idle_t2_p0
constraint way_t2_1 = 0 \/ at_t2_p0 <= 3; % used_t2_p0
constraint way_t2_1 = 0 \/ at_t2_p0 - last_t2 <= 0; % last_t2_p0
constraint way_t2_12 = 1 \/ at_t2_p1 = 5; % idle_t2_p1
constraint way_t2_12 = 0 \/ at_t2_p1 <= 3; % used_t2_p1
constraint way_t2_12 = 0 \/ at_t2_p1 - last_t2 <= 0; % last_t2_p1
constraint way_t2_c = 1 \/ at_t2_p2 = 5; % idle_t2_p2
constraint way_t2_c = 0 \/ at_t2_p2 <= 3; % used_t2_p2
constraint way_t2_c = 0 \/ at_t2_p2 - last_t2 <= 0; % last_t2_p2
constraint way_t2_c = 1 \/ at_t2_p3 = 5; % idle_t2_p3
constraint way_t2_c = 0 \/ at_t2_p3 <= 3; % used_t2_p3
constraint way_t2_c = 0 \/ at_t2_p3 - last_t2 <= 0; % last_t2_p3
constraint way_t2_12 = 1 \/ at_t2_p4 = 5; % idle_t2_p4
constraint way_t2_12 = 0 \/ at_t2_p4 <= 4; % used_t2_p4
constraint way_t2_12 = 0 \/ at_t2_p4 - last_t2 <= 0; % last_t2_p4
constraint last_t2 - at_t2_p0 = 0 \/ last_t2 - at_t2_p1 = 0 \/ last_t2 - at_t2_p2 = 0 \/ last_t2 - at_t2_p3 = 0 \/ last_t2 - at_t2_p4 = 0; % last_t2
constraint stations >= 1 \/ load_s1 = 0; % open_s1
constraint stations >= 2 \/ load_s2 = 0; % open_s2
constraint stations >= 3 \/ load_s3 = 0; % open_s3
constraint stations >= 4 \/ load_s4 = 0; % open_s4
constraint first_t2 <= 1 \/ load_s1 >= 3 \/ at_t1_p0 >= 2; % maximal_t2_s1
constraint first_t2 <= 2 \/ load_s2 >= 3 \/ at_t1_p0 >= 3; % maximal_t2_s2
constraint first_t2 <= 3 \/ load_s3 >= 3 \/ at_t1_p0 >= 4; % maximal_t2_s3

solve :: seq_search([
    int_search([at_t2_p0, at_t3_p0, at_t1_p0, at_t2_p1, at_t2_p2, at_t2_p3, at_t2_p4], smallest, indomain_min),
    int_search([stations], input_order, indomain_min)])
  minimize stations;
