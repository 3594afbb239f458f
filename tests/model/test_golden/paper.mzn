% "Rear axle": tdalbpc, formulation paper.
% The variable stations is the number of stations. spec_12a9996e1ec5 marks the spec.
% Times are in steps of 1 s.
% At most 4 stations, with a load of at most 10.
% x_t7_p2_s5 is set if piece p2 of task t7 is at station 5.
% p0 is the whole task. The tasks, with time+penalty for each piece:
% t1 = "housing" "Place the housing": p0=6
% t2 = "bolts": p0=8 p1=6+1 p2=4+1 p3=4+1 p4=2+1
% t3 = "öncül + leak test", together at one station: p0=7

var 1..1: spec_12a9996e1ec5;
var 1..4: stations;
var 0..1: x_t1_p0_s1;
var 0..1: x_t1_p0_s2;
var 0..1: x_t2_p0_s1;
var 0..1: x_t2_p0_s2;
var 0..1: x_t2_p0_s3;
var 0..1: x_t2_p0_s4;
var 0..1: x_t2_p1_s1;
var 0..1: x_t2_p1_s2;
var 0..1: x_t2_p1_s3;
var 0..1: x_t2_p1_s4;
var 0..1: x_t2_p2_s1;
var 0..1: x_t2_p2_s2;
var 0..1: x_t2_p2_s3;
var 0..1: x_t2_p2_s4;
var 0..1: x_t2_p3_s1;
var 0..1: x_t2_p3_s2;
var 0..1: x_t2_p3_s3;
var 0..1: x_t2_p3_s4;
var 0..1: x_t2_p4_s1;
var 0..1: x_t2_p4_s2;
var 0..1: x_t2_p4_s3;
var 0..1: x_t2_p4_s4;
var 0..1: x_t3_p0_s3;
var 0..1: x_t3_p0_s4;
var 0..1: way_t2_1;
var 0..1: way_t2_12;
var 0..1: way_t2_c;

constraint 3*x_t3_p0_s3 + 4*x_t3_p0_s4 - stations = 0; % c3
constraint x_t1_p0_s1 + x_t1_p0_s2 = 1; % c4_t1
constraint 8*x_t2_p0_s1 + 8*x_t2_p0_s2 + 8*x_t2_p0_s3 + 8*x_t2_p0_s4 + 6*x_t2_p1_s1
    + 6*x_t2_p1_s2 + 6*x_t2_p1_s3 + 6*x_t2_p1_s4 + 4*x_t2_p2_s1 + 4*x_t2_p2_s2
    + 4*x_t2_p2_s3 + 4*x_t2_p2_s4 + 4*x_t2_p3_s1 + 4*x_t2_p3_s2 + 4*x_t2_p3_s3
    + 4*x_t2_p3_s4 + 2*x_t2_p4_s1 + 2*x_t2_p4_s2 + 2*x_t2_p4_s3 + 2*x_t2_p4_s4 = 8; % c5_t2
constraint x_t2_p0_s1 + x_t2_p1_s1 + x_t2_p2_s1 + x_t2_p3_s1 + x_t2_p4_s1 <= 1; % c6_t2_s1
constraint x_t2_p0_s2 + x_t2_p1_s2 + x_t2_p2_s2 + x_t2_p3_s2 + x_t2_p4_s2 <= 1; % c6_t2_s2
constraint x_t2_p0_s3 + x_t2_p1_s3 + x_t2_p2_s3 + x_t2_p3_s3 + x_t2_p4_s3 <= 1; % c6_t2_s3
constraint x_t2_p0_s4 + x_t2_p1_s4 + x_t2_p2_s4 + x_t2_p3_s4 + x_t2_p4_s4 <= 1; % c6_t2_s4
constraint way_t2_1 + way_t2_12 + way_t2_c = 1; % one_way_t2
constraint x_t2_p0_s1 + x_t2_p0_s2 + x_t2_p0_s3 + x_t2_p0_s4 - way_t2_1 = 0; % once_t2_p0
constraint x_t2_p1_s1 + x_t2_p1_s2 + x_t2_p1_s3 + x_t2_p1_s4 - way_t2_12 = 0; % once_t2_p1
constraint x_t2_p2_s1 + x_t2_p2_s2 + x_t2_p2_s3 + x_t2_p2_s4 - way_t2_c = 0; % once_t2_p2
constraint x_t2_p3_s1 + x_t2_p3_s2 + x_t2_p3_s3 + x_t2_p3_s4 - way_t2_c = 0; % once_t2_p3
constraint x_t2_p4_s1 + x_t2_p4_s2 + x_t2_p4_s3 + x_t2_p4_s4 - way_t2_12 = 0; % once_t2_p4
constraint x_t3_p0_s3 + x_t3_p0_s4 = 1; % c4_t3
constraint 6*x_t1_p0_s1 + 8*x_t2_p0_s1 + 7*x_t2_p1_s1 + 5*x_t2_p2_s1 + 5*x_t2_p3_s1
    + 3*x_t2_p4_s1 <= 10; % c7_s1
constraint 6*x_t1_p0_s2 + 8*x_t2_p0_s2 + 7*x_t2_p1_s2 + 5*x_t2_p2_s2 + 5*x_t2_p3_s2
    + 3*x_t2_p4_s2 <= 10; % c7_s2
constraint 8*x_t2_p0_s3 + 7*x_t2_p1_s3 + 5*x_t2_p2_s3 + 5*x_t2_p3_s3 + 3*x_t2_p4_s3
    + 7*x_t3_p0_s3 <= 10; % c7_s3
constraint 8*x_t2_p0_s4 + 7*x_t2_p1_s4 + 5*x_t2_p2_s4 + 5*x_t2_p3_s4 + 3*x_t2_p4_s4
    + 7*x_t3_p0_s4 <= 10; % c7_s4
constraint x_t1_p0_s1 + 2*x_t1_p0_s2 + 3*x_t2_p0_s1 + 2*x_t2_p0_s2 + x_t2_p0_s3 <= 4; % c9_t1_p0_t2_p0
constraint x_t1_p0_s1 + 2*x_t1_p0_s2 + 3*x_t2_p1_s1 + 2*x_t2_p1_s2 + x_t2_p1_s3 <= 4; % c9_t1_p0_t2_p1
constraint x_t1_p0_s1 + 2*x_t1_p0_s2 + 3*x_t2_p2_s1 + 2*x_t2_p2_s2 + x_t2_p2_s3 <= 4; % c9_t1_p0_t2_p2
constraint x_t1_p0_s1 + 2*x_t1_p0_s2 + 3*x_t2_p3_s1 + 2*x_t2_p3_s2 + x_t2_p3_s3 <= 4; % c9_t1_p0_t2_p3
constraint x_t1_p0_s1 + 2*x_t1_p0_s2 + 3*x_t2_p4_s1 + 2*x_t2_p4_s2 + x_t2_p4_s3 <= 4; % c9_t1_p0_t2_p4
constraint 5*x_t2_p0_s1 + 6*x_t2_p0_s2 + 7*x_t2_p0_s3 + 8*x_t2_p0_s4 - 3*x_t3_p0_s3
    - 4*x_t3_p0_s4 <= 4; % c10_t2_p0_t3_p0
constraint 5*x_t2_p1_s1 + 6*x_t2_p1_s2 + 7*x_t2_p1_s3 + 8*x_t2_p1_s4 - 3*x_t3_p0_s3
    - 4*x_t3_p0_s4 <= 4; % c10_t2_p1_t3_p0
constraint 5*x_t2_p2_s1 + 6*x_t2_p2_s2 + 7*x_t2_p2_s3 + 8*x_t2_p2_s4 - 3*x_t3_p0_s3
    - 4*x_t3_p0_s4 <= 4; % c10_t2_p2_t3_p0
constraint 5*x_t2_p3_s1 + 6*x_t2_p3_s2 + 7*x_t2_p3_s3 + 8*x_t2_p3_s4 - 3*x_t3_p0_s3
    - 4*x_t3_p0_s4 <= 4; % c10_t2_p3_t3_p0
constraint 5*x_t2_p4_s1 + 6*x_t2_p4_s2 + 7*x_t2_p4_s3 + 8*x_t2_p4_s4 - 3*x_t3_p0_s3
    - 4*x_t3_p0_s4 <= 4; % c10_t2_p4_t3_p0
constraint spec_12a9996e1ec5 >= 1; % has_spec_12a9996e1ec5

solve minimize stations;
