% "Door cell": tdalbpc, formulation tight.
% The variable workers is the number of workers. spec_25787146270a marks the spec.
% At most 2 stations, with a load of at most 40 for each worker.
% A station has at most 2 workers.
% workers_s5 is the number of workers at station 5.
% A load adds up the models' times, weighted by volumes that total 4.
% Names that begin with peak2 hold the spec's second model to its peak.
% Names that begin with limit2 belong to the spec's second limit.
% at_t7_p2 is the station of piece p2 of task t7; the value of unused means that it has none.
% The line is a U: out_t7_p2 is set if that piece is on the way out.
% p0 is the whole task. The tasks, with time+penalty for each piece:
% t1 = "frame": p0=4
% t2 = "bolts": p0=6 p1=4+1 p2=2+1
% way_t2_6_w1: p2 p1 within 1 defer until t4
% t3 = "trim": p0=11
% t4 = "check": p0=3
include "bin_packing_load.mzn";
include "alldifferent_except.mzn";

var 1..1: spec_25787146270a;
var 3..4: workers;
var 3..3: unused;
var 1..2: at_t1_p0;
var 1..3: position_t1_p0;
var 0..1: out_t1_p0;
var 1..3: at_t2_p0;
var 1..3: at_t2_p1;
var 1..3: at_t2_p2;
var 1..5: position_t2_p0;
var 0..1: out_t2_p0;
var 1..5: position_t2_p1;
var 0..1: out_t2_p1;
var 1..5: position_t2_p2;
var 0..1: out_t2_p2;
var 1..4: first_t2;
var 1..4: last_t2;
var 0..1: way_t2_1;
var 0..1: way_t2_6_w1;
var 1..4: released_t2;
var 1..2: at_t3_p0;
var 1..4: position_t3_p0;
var 0..1: out_t3_p0;
var 1..2: at_t4_p0;
var 2..4: position_t4_p0;
var 0..1: out_t4_p0;
var 0..80: load_s1;
var 0..80: load_s2;
var 0..32: load_unused;
var 0..25: peak1_s1;
var 0..25: peak1_s2;
var 0..8: peak1_unused;
var 0..25: peak2_s1;
var 0..25: peak2_s2;
var 0..8: peak2_unused;
var 0..4: limit1_s1;
var 0..4: limit1_s2;
var 0..2: limit1_unused;
var 0..1: limit2_k1_s1;
var 0..1: limit2_k2_s1;
var 0..1: limit2_k3_s1;
var 0..1: limit2_k1_s2;
var 0..1: limit2_k2_s2;
var 0..1: limit2_k3_s2;
var 0..2: workers_s1;
var 0..2: workers_s2;
var 2..2: last_station;

constraint bin_packing_load( % loads
    [load_s1, load_s2, load_unused],
    [at_t1_p0, at_t2_p0, at_t2_p1, at_t2_p2, at_t3_p0, at_t4_p0],
    [16, 24, 20, 12, 48, 12]);
constraint bin_packing_load( % peak1s
    [peak1_s1, peak1_s2, peak1_unused],
    [at_t3_p0, at_t1_p0, at_t2_p0, at_t2_p1, at_t2_p2, at_t4_p0],
    [11, 4, 6, 5, 3, 3]);
constraint bin_packing_load( % peak2s
    [peak2_s1, peak2_s2, peak2_unused],
    [at_t3_p0, at_t1_p0, at_t2_p0, at_t2_p1, at_t2_p2, at_t4_p0],
    [15, 4, 6, 5, 3, 3]);
constraint bin_packing_load( % limit1s
    [limit1_s1, limit1_s2, limit1_unused],
    [at_t1_p0, at_t2_p0, at_t2_p1, at_t2_p2, at_t3_p0],
    [2, 1, 1, 1, 2]);
constraint alldifferent_except([at_t2_p0, at_t2_p1, at_t2_p2], {3}); % pieces_t2
constraint first_t2 = min([position_t2_p0, position_t2_p1, position_t2_p2]); % first_t2
constraint at_t1_p0 - position_t1_p0 <= 0; % position_t1_p0_after
constraint at_t2_p0 - position_t2_p0 <= 0; % position_t2_p0_after
constraint at_t2_p1 - position_t2_p1 <= 0; % position_t2_p1_after
constraint at_t2_p2 - position_t2_p2 <= 0; % position_t2_p2_after
constraint way_t2_1 + way_t2_6_w1 = 1; % one_way_t2
constraint first_t2 - last_t2 <= 0; % span_t2
constraint first_t2 - released_t2 <= 0; % released_t2
constraint at_t3_p0 - position_t3_p0 <= 0; % position_t3_p0_after
constraint at_t4_p0 - position_t4_p0 <= 0; % position_t4_p0_after
constraint position_t1_p0 - first_t2 <= 0; % order_t1_t2
constraint released_t2 - position_t3_p0 <= 0; % order_t2_t3
constraint position_t3_p0 - position_t4_p0 <= 0; % order_t3_t4
constraint at_t1_p0 - at_t4_p0 = 0; % together1_t4
constraint load_s1 + load_s2 - 8*way_t2_6_w1 = 100; % total_work
constraint limit2_k1_s1 + limit2_k2_s1 + limit2_k3_s1 <= 2; % limit2_s1
constraint limit2_k1_s2 + limit2_k2_s2 + limit2_k3_s2 <= 2; % limit2_s2
constraint workers_s1 + workers_s2 - workers = 0; % count_workers
constraint load_s1 - 40*workers_s1 <= 0; % pace_load_s1
constraint load_s2 - 40*workers_s2 <= 0; % pace_load_s2
constraint 4*peak1_s1 - 50*workers_s1 <= 0; % pace_peak1_s1
constraint 4*peak1_s2 - 50*workers_s2 <= 0; % pace_peak1_s2
constraint 4*peak2_s1 - 50*workers_s1 <= 0; % pace_peak2_s1
constraint 4*peak2_s2 - 50*workers_s2 <= 0; % pace_peak2_s2
constraint spec_25787146270a >= 1; % has_spec_25787146270a
constraint unused >= 3; % has_unused
constraint out_t1_p0 = 1 \/ position_t1_p0 - at_t1_p0 = 0; % position_t1_p0_in
constraint out_t1_p0 = 0 \/ position_t1_p0 + at_t1_p0 = 5; % position_t1_p0_out
constraint position_t1_p0 + at_t1_p0 <= 5; % position_t1_p0_before
constraint out_t2_p0 = 1 \/ at_t2_p0 = 3 \/ position_t2_p0 - at_t2_p0 = 0; % position_t2_p0_in
constraint out_t2_p0 = 0 \/ position_t2_p0 + at_t2_p0 = 5; % position_t2_p0_out
constraint at_t2_p0 = 3 \/ position_t2_p0 + at_t2_p0 <= 5; % position_t2_p0_before
constraint at_t2_p0 <= 2 \/ position_t2_p0 = 5; % position_t2_p0_idle
constraint at_t2_p0 = 3 \/ position_t2_p0 <= 3; % position_t2_p0_used
constraint out_t2_p1 = 1 \/ at_t2_p1 = 3 \/ position_t2_p1 - at_t2_p1 = 0; % position_t2_p1_in
constraint out_t2_p1 = 0 \/ position_t2_p1 + at_t2_p1 = 5; % position_t2_p1_out
constraint at_t2_p1 = 3 \/ position_t2_p1 + at_t2_p1 <= 5; % position_t2_p1_before
constraint at_t2_p1 <= 2 \/ position_t2_p1 = 5; % position_t2_p1_idle
constraint at_t2_p1 = 3 \/ position_t2_p1 <= 4; % position_t2_p1_used
constraint out_t2_p2 = 1 \/ at_t2_p2 = 3 \/ position_t2_p2 - at_t2_p2 = 0; % position_t2_p2_in
constraint out_t2_p2 = 0 \/ position_t2_p2 + at_t2_p2 = 5; % position_t2_p2_out
constraint at_t2_p2 = 3 \/ position_t2_p2 + at_t2_p2 <= 5; % position_t2_p2_before
constraint at_t2_p2 <= 2 \/ position_t2_p2 = 5; % position_t2_p2_idle
constraint at_t2_p2 = 3 \/ position_t2_p2 <= 3; % position_t2_p2_used
constraint way_t2_1 = 1 \/ at_t2_p0 = 3; % idle_t2_p0
constraint way_t2_1 = 0 \/ at_t2_p0 <= 2; % used_t2_p0
constraint way_t2_1 = 0 \/ position_t2_p0 - last_t2 <= 0; % last_t2_p0
constraint way_t2_6_w1 = 1 \/ at_t2_p1 = 3; % idle_t2_p1
constraint way_t2_6_w1 = 0 \/ at_t2_p1 <= 2; % used_t2_p1
constraint way_t2_6_w1 = 0 \/ position_t2_p1 - last_t2 <= 0; % last_t2_p1
constraint way_t2_6_w1 = 1 \/ at_t2_p2 = 3; % idle_t2_p2
constraint way_t2_6_w1 = 0 \/ at_t2_p2 <= 2; % used_t2_p2
constraint way_t2_6_w1 = 0 \/ position_t2_p2 - last_t2 <= 0; % last_t2_p2
constraint last_t2 - position_t2_p0 = 0 \/ last_t2 - position_t2_p1 = 0 \/ last_t2 - position_t2_p2 = 0; % last_t2
constraint way_t2_6_w1 = 0 \/ position_t2_p2 - position_t2_p1 <= -1; % in_order_t2_p2_p1
constraint way_t2_6_w1 = 0 \/ released_t2 - first_t2 = 0; % deferred_t2
constraint way_t2_6_w1 = 1 \/ released_t2 - last_t2 = 0; % awaited_t2
constraint out_t3_p0 = 1 \/ position_t3_p0 - at_t3_p0 = 0; % position_t3_p0_in
constraint out_t3_p0 = 0 \/ position_t3_p0 + at_t3_p0 = 5; % position_t3_p0_out
constraint position_t3_p0 + at_t3_p0 <= 5; % position_t3_p0_before
constraint out_t4_p0 = 1 \/ position_t4_p0 - at_t4_p0 = 0; % position_t4_p0_in
constraint out_t4_p0 = 0 \/ position_t4_p0 + at_t4_p0 = 5; % position_t4_p0_out
constraint position_t4_p0 + at_t4_p0 <= 5; % position_t4_p0_before
constraint last_t2 - position_t4_p0 <= 0; % wait_t2_t4
constraint limit2_k1_s1 = 1 \/ at_t1_p0 != 1; % limit2_k1_s1_t1_p0
constraint limit2_k2_s1 = 1 \/ at_t3_p0 != 1; % limit2_k2_s1_t3_p0
constraint limit2_k3_s1 = 1 \/ at_t4_p0 != 1; % limit2_k3_s1_t4_p0
constraint limit2_k1_s2 = 1 \/ at_t1_p0 != 2; % limit2_k1_s2_t1_p0
constraint limit2_k2_s2 = 1 \/ at_t3_p0 != 2; % limit2_k2_s2_t3_p0
constraint limit2_k3_s2 = 1 \/ at_t4_p0 != 2; % limit2_k3_s2_t4_p0
constraint workers_s1 <= 1 \/ at_t3_p0 = 1; % allow_s1_w2
constraint workers_s2 <= 1 \/ at_t3_p0 = 2; % allow_s2_w2
constraint at_t1_p0 = 3 \/ at_t1_p0 - last_station <= 0; % opens_t1_p0
constraint at_t2_p0 = 3 \/ at_t2_p0 - last_station <= 0; % opens_t2_p0
constraint at_t2_p1 = 3 \/ at_t2_p1 - last_station <= 0; % opens_t2_p1
constraint at_t2_p2 = 3 \/ at_t2_p2 - last_station <= 0; % opens_t2_p2
constraint at_t3_p0 = 3 \/ at_t3_p0 - last_station <= 0; % opens_t3_p0
constraint at_t4_p0 = 3 \/ at_t4_p0 - last_station <= 0; % opens_t4_p0
constraint last_station >= 1 \/ load_s1 = 0; % open_s1
constraint last_station >= 2 \/ load_s2 = 0; % open_s2
constraint last_station <= 0 \/ workers_s1 >= 1; % staffed_s1
constraint last_station >= 1 \/ workers_s1 = 0; % closed_s1
constraint last_station <= 1 \/ workers_s2 >= 1; % staffed_s2
constraint last_station >= 2 \/ workers_s2 = 0; % closed_s2
constraint first_t2 <= 1 \/ load_s1 - 40*workers_s1 >= -23 \/ 4*peak1_s1 - 50*workers_s1 >= -23 \/ 4*peak2_s1 - 50*workers_s1 >= -23 \/ limit1_s1 >= 4 \/ last_t2 >= 4 \/ position_t3_p0 <= 3; % maximal_t2_s1_out
constraint first_t2 <= 1 \/ load_s1 - 40*workers_s1 >= -23 \/ 4*peak1_s1 - 50*workers_s1 >= -23 \/ 4*peak2_s1 - 50*workers_s1 >= -23 \/ limit1_s1 >= 4 \/ last_t2 >= 4 \/ position_t1_p0 >= 2; % maximal_t2_s1

solve :: seq_search([
    int_search([at_t3_p0, at_t2_p0, at_t1_p0, at_t4_p0, at_t2_p1, at_t2_p2], smallest, indomain_min),
    int_search([workers_s1, workers_s2], input_order, indomain_min),
    int_search([workers], input_order, indomain_min)])
  minimize workers;
