* "Rear axle": tdalbpc, formulation paper.
* The variable stations is the number of stations. spec_12a9996e1ec5 marks the spec.
* Times are in steps of 1 s.
* At most 4 stations, with a load of at most 10.
* x_t7_p2_s5 is set if piece p2 of task t7 is at station 5.
* p0 is the whole task. The tasks, with time+penalty for each piece:
* t1 = "housing" "Place the housing": p0=6
* t2 = "bolts": p0=8 p1=6+1 p2=4+1 p3=4+1 p4=2+1
* t3 = "öncül + leak test", together at one station: p0=7
NAME tdalbpc FREE
ROWS
 N objective
 E c3
 E c4_t1
 E c5_t2
 L c6_t2_s1
 L c6_t2_s2
 L c6_t2_s3
 L c6_t2_s4
 E one_way_t2
 E once_t2_p0
 E once_t2_p1
 E once_t2_p2
 E once_t2_p3
 E once_t2_p4
 E c4_t3
 L c7_s1
 L c7_s2
 L c7_s3
 L c7_s4
 L c9_t1_p0_t2_p0
 L c9_t1_p0_t2_p1
 L c9_t1_p0_t2_p2
 L c9_t1_p0_t2_p3
 L c9_t1_p0_t2_p4
 L c10_t2_p0_t3_p0
 L c10_t2_p1_t3_p0
 L c10_t2_p2_t3_p0
 L c10_t2_p3_t3_p0
 L c10_t2_p4_t3_p0
 G has_spec_12a9996e1ec5
COLUMNS
 MARKER 'MARKER' 'INTORG'
 spec_12a9996e1ec5 has_spec_12a9996e1ec5 1
 stations objective 1
 stations c3 -1
 x_t1_p0_s1 c4_t1 1
 x_t1_p0_s1 c7_s1 6
 x_t1_p0_s1 c9_t1_p0_t2_p0 1
 x_t1_p0_s1 c9_t1_p0_t2_p1 1
 x_t1_p0_s1 c9_t1_p0_t2_p2 1
 x_t1_p0_s1 c9_t1_p0_t2_p3 1
 x_t1_p0_s1 c9_t1_p0_t2_p4 1
 x_t1_p0_s2 c4_t1 1
 x_t1_p0_s2 c7_s2 6
 x_t1_p0_s2 c9_t1_p0_t2_p0 2
 x_t1_p0_s2 c9_t1_p0_t2_p1 2
 x_t1_p0_s2 c9_t1_p0_t2_p2 2
 x_t1_p0_s2 c9_t1_p0_t2_p3 2
 x_t1_p0_s2 c9_t1_p0_t2_p4 2
 x_t2_p0_s1 c5_t2 8
 x_t2_p0_s1 c6_t2_s1 1
 x_t2_p0_s1 once_t2_p0 1
 x_t2_p0_s1 c7_s1 8
 x_t2_p0_s1 c9_t1_p0_t2_p0 3
 x_t2_p0_s1 c10_t2_p0_t3_p0 5
 x_t2_p0_s2 c5_t2 8
 x_t2_p0_s2 c6_t2_s2 1
 x_t2_p0_s2 once_t2_p0 1
 x_t2_p0_s2 c7_s2 8
 x_t2_p0_s2 c9_t1_p0_t2_p0 2
 x_t2_p0_s2 c10_t2_p0_t3_p0 6
 x_t2_p0_s3 c5_t2 8
 x_t2_p0_s3 c6_t2_s3 1
 x_t2_p0_s3 once_t2_p0 1
 x_t2_p0_s3 c7_s3 8
 x_t2_p0_s3 c9_t1_p0_t2_p0 1
 x_t2_p0_s3 c10_t2_p0_t3_p0 7
 x_t2_p0_s4 c5_t2 8
 x_t2_p0_s4 c6_t2_s4 1
 x_t2_p0_s4 once_t2_p0 1
 x_t2_p0_s4 c7_s4 8
 x_t2_p0_s4 c10_t2_p0_t3_p0 8
 x_t2_p1_s1 c5_t2 6
 x_t2_p1_s1 c6_t2_s1 1
 x_t2_p1_s1 once_t2_p1 1
 x_t2_p1_s1 c7_s1 7
 x_t2_p1_s1 c9_t1_p0_t2_p1 3
 x_t2_p1_s1 c10_t2_p1_t3_p0 5
 x_t2_p1_s2 c5_t2 6
 x_t2_p1_s2 c6_t2_s2 1
 x_t2_p1_s2 once_t2_p1 1
 x_t2_p1_s2 c7_s2 7
 x_t2_p1_s2 c9_t1_p0_t2_p1 2
 x_t2_p1_s2 c10_t2_p1_t3_p0 6
 x_t2_p1_s3 c5_t2 6
 x_t2_p1_s3 c6_t2_s3 1
 x_t2_p1_s3 once_t2_p1 1
 x_t2_p1_s3 c7_s3 7
 x_t2_p1_s3 c9_t1_p0_t2_p1 1
 x_t2_p1_s3 c10_t2_p1_t3_p0 7
 x_t2_p1_s4 c5_t2 6
 x_t2_p1_s4 c6_t2_s4 1
 x_t2_p1_s4 once_t2_p1 1
 x_t2_p1_s4 c7_s4 7
 x_t2_p1_s4 c10_t2_p1_t3_p0 8
 x_t2_p2_s1 c5_t2 4
 x_t2_p2_s1 c6_t2_s1 1
 x_t2_p2_s1 once_t2_p2 1
 x_t2_p2_s1 c7_s1 5
 x_t2_p2_s1 c9_t1_p0_t2_p2 3
 x_t2_p2_s1 c10_t2_p2_t3_p0 5
 x_t2_p2_s2 c5_t2 4
 x_t2_p2_s2 c6_t2_s2 1
 x_t2_p2_s2 once_t2_p2 1
 x_t2_p2_s2 c7_s2 5
 x_t2_p2_s2 c9_t1_p0_t2_p2 2
 x_t2_p2_s2 c10_t2_p2_t3_p0 6
 x_t2_p2_s3 c5_t2 4
 x_t2_p2_s3 c6_t2_s3 1
 x_t2_p2_s3 once_t2_p2 1
 x_t2_p2_s3 c7_s3 5
 x_t2_p2_s3 c9_t1_p0_t2_p2 1
 x_t2_p2_s3 c10_t2_p2_t3_p0 7
 x_t2_p2_s4 c5_t2 4
 x_t2_p2_s4 c6_t2_s4 1
 x_t2_p2_s4 once_t2_p2 1
 x_t2_p2_s4 c7_s4 5
 x_t2_p2_s4 c10_t2_p2_t3_p0 8
 x_t2_p3_s1 c5_t2 4
 x_t2_p3_s1 c6_t2_s1 1
 x_t2_p3_s1 once_t2_p3 1
 x_t2_p3_s1 c7_s1 5
 x_t2_p3_s1 c9_t1_p0_t2_p3 3
 x_t2_p3_s1 c10_t2_p3_t3_p0 5
 x_t2_p3_s2 c5_t2 4
 x_t2_p3_s2 c6_t2_s2 1
 x_t2_p3_s2 once_t2_p3 1
 x_t2_p3_s2 c7_s2 5
 x_t2_p3_s2 c9_t1_p0_t2_p3 2
 x_t2_p3_s2 c10_t2_p3_t3_p0 6
 x_t2_p3_s3 c5_t2 4
 x_t2_p3_s3 c6_t2_s3 1
 x_t2_p3_s3 once_t2_p3 1
 x_t2_p3_s3 c7_s3 5
 x_t2_p3_s3 c9_t1_p0_t2_p3 1
 x_t2_p3_s3 c10_t2_p3_t3_p0 7
 x_t2_p3_s4 c5_t2 4
 x_t2_p3_s4 c6_t2_s4 1
 x_t2_p3_s4 once_t2_p3 1
 x_t2_p3_s4 c7_s4 5
 x_t2_p3_s4 c10_t2_p3_t3_p0 8
 x_t2_p4_s1 c5_t2 2
 x_t2_p4_s1 c6_t2_s1 1
 x_t2_p4_s1 once_t2_p4 1
 x_t2_p4_s1 c7_s1 3
 x_t2_p4_s1 c9_t1_p0_t2_p4 3
 x_t2_p4_s1 c10_t2_p4_t3_p0 5
 x_t2_p4_s2 c5_t2 2
 x_t2_p4_s2 c6_t2_s2 1
 x_t2_p4_s2 once_t2_p4 1
 x_t2_p4_s2 c7_s2 3
 x_t2_p4_s2 c9_t1_p0_t2_p4 2
 x_t2_p4_s2 c10_t2_p4_t3_p0 6
 x_t2_p4_s3 c5_t2 2
 x_t2_p4_s3 c6_t2_s3 1
 x_t2_p4_s3 once_t2_p4 1
 x_t2_p4_s3 c7_s3 3
 x_t2_p4_s3 c9_t1_p0_t2_p4 1
 x_t2_p4_s3 c10_t2_p4_t3_p0 7
 x_t2_p4_s4 c5_t2 2
 x_t2_p4_s4 c6_t2_s4 1
 x_t2_p4_s4 once_t2_p4 1
 x_t2_p4_s4 c7_s4 3
 x_t2_p4_s4 c10_t2_p4_t3_p0 8
 x_t3_p0_s3 c3 3
 x_t3_p0_s3 c4_t3 1
 x_t3_p0_s3 c7_s3 7
 x_t3_p0_s3 c10_t2_p0_t3_p0 -3
 x_t3_p0_s3 c10_t2_p1_t3_p0 -3
 x_t3_p0_s3 c10_t2_p2_t3_p0 -3
 x_t3_p0_s3 c10_t2_p3_t3_p0 -3
 x_t3_p0_s3 c10_t2_p4_t3_p0 -3
 x_t3_p0_s4 c3 4
 x_t3_p0_s4 c4_t3 1
 x_t3_p0_s4 c7_s4 7
 x_t3_p0_s4 c10_t2_p0_t3_p0 -4
 x_t3_p0_s4 c10_t2_p1_t3_p0 -4
 x_t3_p0_s4 c10_t2_p2_t3_p0 -4
 x_t3_p0_s4 c10_t2_p3_t3_p0 -4
 x_t3_p0_s4 c10_t2_p4_t3_p0 -4
 way_t2_1 one_way_t2 1
 way_t2_1 once_t2_p0 -1
 way_t2_12 one_way_t2 1
 way_t2_12 once_t2_p1 -1
 way_t2_12 once_t2_p4 -1
 way_t2_c one_way_t2 1
 way_t2_c once_t2_p2 -1
 way_t2_c once_t2_p3 -1
 MARKER 'MARKER' 'INTEND'
RHS
 RHS c4_t1 1
 RHS c5_t2 8
 RHS c6_t2_s1 1
 RHS c6_t2_s2 1
 RHS c6_t2_s3 1
 RHS c6_t2_s4 1
 RHS one_way_t2 1
 RHS c4_t3 1
 RHS c7_s1 10
 RHS c7_s2 10
 RHS c7_s3 10
 RHS c7_s4 10
 RHS c9_t1_p0_t2_p0 4
 RHS c9_t1_p0_t2_p1 4
 RHS c9_t1_p0_t2_p2 4
 RHS c9_t1_p0_t2_p3 4
 RHS c9_t1_p0_t2_p4 4
 RHS c10_t2_p0_t3_p0 4
 RHS c10_t2_p1_t3_p0 4
 RHS c10_t2_p2_t3_p0 4
 RHS c10_t2_p3_t3_p0 4
 RHS c10_t2_p4_t3_p0 4
 RHS has_spec_12a9996e1ec5 1
BOUNDS
 FX BOUND spec_12a9996e1ec5 1
 LO BOUND stations 1
 UP BOUND stations 4
 LO BOUND x_t1_p0_s1 0
 UP BOUND x_t1_p0_s1 1
 LO BOUND x_t1_p0_s2 0
 UP BOUND x_t1_p0_s2 1
 LO BOUND x_t2_p0_s1 0
 UP BOUND x_t2_p0_s1 1
 LO BOUND x_t2_p0_s2 0
 UP BOUND x_t2_p0_s2 1
 LO BOUND x_t2_p0_s3 0
 UP BOUND x_t2_p0_s3 1
 LO BOUND x_t2_p0_s4 0
 UP BOUND x_t2_p0_s4 1
 LO BOUND x_t2_p1_s1 0
 UP BOUND x_t2_p1_s1 1
 LO BOUND x_t2_p1_s2 0
 UP BOUND x_t2_p1_s2 1
 LO BOUND x_t2_p1_s3 0
 UP BOUND x_t2_p1_s3 1
 LO BOUND x_t2_p1_s4 0
 UP BOUND x_t2_p1_s4 1
 LO BOUND x_t2_p2_s1 0
 UP BOUND x_t2_p2_s1 1
 LO BOUND x_t2_p2_s2 0
 UP BOUND x_t2_p2_s2 1
 LO BOUND x_t2_p2_s3 0
 UP BOUND x_t2_p2_s3 1
 LO BOUND x_t2_p2_s4 0
 UP BOUND x_t2_p2_s4 1
 LO BOUND x_t2_p3_s1 0
 UP BOUND x_t2_p3_s1 1
 LO BOUND x_t2_p3_s2 0
 UP BOUND x_t2_p3_s2 1
 LO BOUND x_t2_p3_s3 0
 UP BOUND x_t2_p3_s3 1
 LO BOUND x_t2_p3_s4 0
 UP BOUND x_t2_p3_s4 1
 LO BOUND x_t2_p4_s1 0
 UP BOUND x_t2_p4_s1 1
 LO BOUND x_t2_p4_s2 0
 UP BOUND x_t2_p4_s2 1
 LO BOUND x_t2_p4_s3 0
 UP BOUND x_t2_p4_s3 1
 LO BOUND x_t2_p4_s4 0
 UP BOUND x_t2_p4_s4 1
 LO BOUND x_t3_p0_s3 0
 UP BOUND x_t3_p0_s3 1
 LO BOUND x_t3_p0_s4 0
 UP BOUND x_t3_p0_s4 1
 LO BOUND way_t2_1 0
 UP BOUND way_t2_1 1
 LO BOUND way_t2_12 0
 UP BOUND way_t2_12 1
 LO BOUND way_t2_c 0
 UP BOUND way_t2_c 1
ENDATA
