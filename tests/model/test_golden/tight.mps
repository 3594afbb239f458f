* "Rear axle": tdalbpc, formulation tight.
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
 E count_stations
 E once_t1
 E one_way_t2
 E use_t2_p0
 E use_t2_p1
 E use_t2_p2
 E use_t2_p4
 L alone_t2_s2
 L alone_t2_s3
 E once_t3
 L load_s1
 L load_s2
 L load_s3
 L load_s4
 L total_work
 L first_t2_p1
 L last_t2_p1
 L first_t2_p4
 L last_t2_p4
 L first_t2_s1
 L last_t2_s1
 L first_t2_s2
 L last_t2_s2
 L first_t2_s3
 L last_t2_s3
 L first_t2_s4
 L last_t2_s4
 L first_t2_mean
 L last_t2_mean
 L order_t1_t2
 L order_t2_t3
 L tail_t1
 L tail_t2
 L tail_t3
 L halves_s2
 L halves_s3
 L thirds_s2
 L thirds_s3
 G has_spec_12a9996e1ec5
COLUMNS
 MARKER 'MARKER' 'INTORG'
 spec_12a9996e1ec5 has_spec_12a9996e1ec5 1
 stations objective 1
 stations count_stations -1
 stations tail_t1 -1
 stations tail_t2 -1
 stations tail_t3 -1
 x_t1_p0_s1 once_t1 1
 x_t1_p0_s1 load_s1 6
 x_t1_p0_s1 order_t1_t2 1
 x_t1_p0_s1 tail_t1 1
 x_t1_p0_s2 once_t1 1
 x_t1_p0_s2 load_s2 6
 x_t1_p0_s2 order_t1_t2 2
 x_t1_p0_s2 tail_t1 2
 x_t1_p0_s2 halves_s2 2
 x_t1_p0_s2 thirds_s2 3
 x_t2_p0_s2 use_t2_p0 1
 x_t2_p0_s2 alone_t2_s2 1
 x_t2_p0_s2 load_s2 8
 x_t2_p0_s2 first_t2_p1 2
 x_t2_p0_s2 last_t2_p1 1
 x_t2_p0_s2 first_t2_p4 2
 x_t2_p0_s2 last_t2_p4 1
 x_t2_p0_s2 first_t2_s2 2
 x_t2_p0_s2 last_t2_s2 1
 x_t2_p0_s2 first_t2_mean 4
 x_t2_p0_s2 last_t2_mean 2
 x_t2_p0_s2 halves_s2 2
 x_t2_p0_s2 thirds_s2 6
 x_t2_p0_s3 use_t2_p0 1
 x_t2_p0_s3 alone_t2_s3 1
 x_t2_p0_s3 load_s3 8
 x_t2_p0_s3 first_t2_p1 1
 x_t2_p0_s3 last_t2_p1 2
 x_t2_p0_s3 first_t2_p4 1
 x_t2_p0_s3 last_t2_p4 2
 x_t2_p0_s3 first_t2_s3 1
 x_t2_p0_s3 last_t2_s3 2
 x_t2_p0_s3 first_t2_mean 2
 x_t2_p0_s3 last_t2_mean 4
 x_t2_p0_s3 halves_s3 2
 x_t2_p0_s3 thirds_s3 6
 x_t2_p1_s2 use_t2_p1 1
 x_t2_p1_s2 alone_t2_s2 1
 x_t2_p1_s2 load_s2 7
 x_t2_p1_s2 first_t2_p1 2
 x_t2_p1_s2 last_t2_p1 1
 x_t2_p1_s2 first_t2_s2 2
 x_t2_p1_s2 last_t2_s2 1
 x_t2_p1_s2 first_t2_mean 2
 x_t2_p1_s2 last_t2_mean 1
 x_t2_p1_s2 halves_s2 2
 x_t2_p1_s2 thirds_s2 6
 x_t2_p1_s3 use_t2_p1 1
 x_t2_p1_s3 alone_t2_s3 1
 x_t2_p1_s3 load_s3 7
 x_t2_p1_s3 first_t2_p1 1
 x_t2_p1_s3 last_t2_p1 2
 x_t2_p1_s3 first_t2_s3 1
 x_t2_p1_s3 last_t2_s3 2
 x_t2_p1_s3 first_t2_mean 1
 x_t2_p1_s3 last_t2_mean 2
 x_t2_p1_s3 halves_s3 2
 x_t2_p1_s3 thirds_s3 6
 x_t2_p2_s2 use_t2_p2 1
 x_t2_p2_s2 alone_t2_s2 1
 x_t2_p2_s2 load_s2 5
 x_t2_p2_s2 first_t2_s2 2
 x_t2_p2_s2 last_t2_s2 1
 x_t2_p2_s2 first_t2_mean 2
 x_t2_p2_s2 last_t2_mean 1
 x_t2_p2_s2 halves_s2 1
 x_t2_p2_s2 thirds_s2 3
 x_t2_p2_s3 use_t2_p2 1
 x_t2_p2_s3 alone_t2_s3 1
 x_t2_p2_s3 load_s3 5
 x_t2_p2_s3 first_t2_s3 1
 x_t2_p2_s3 last_t2_s3 2
 x_t2_p2_s3 first_t2_mean 1
 x_t2_p2_s3 last_t2_mean 2
 x_t2_p2_s3 halves_s3 1
 x_t2_p2_s3 thirds_s3 3
 x_t2_p4_s1 use_t2_p4 1
 x_t2_p4_s1 load_s1 3
 x_t2_p4_s1 first_t2_p4 3
 x_t2_p4_s1 first_t2_s1 3
 x_t2_p4_s1 first_t2_mean 3
 x_t2_p4_s2 use_t2_p4 1
 x_t2_p4_s2 alone_t2_s2 1
 x_t2_p4_s2 load_s2 3
 x_t2_p4_s2 first_t2_p4 2
 x_t2_p4_s2 last_t2_p4 1
 x_t2_p4_s2 first_t2_s2 2
 x_t2_p4_s2 last_t2_s2 1
 x_t2_p4_s2 first_t2_mean 2
 x_t2_p4_s2 last_t2_mean 1
 x_t2_p4_s3 use_t2_p4 1
 x_t2_p4_s3 alone_t2_s3 1
 x_t2_p4_s3 load_s3 3
 x_t2_p4_s3 first_t2_p4 1
 x_t2_p4_s3 last_t2_p4 2
 x_t2_p4_s3 first_t2_s3 1
 x_t2_p4_s3 last_t2_s3 2
 x_t2_p4_s3 first_t2_mean 1
 x_t2_p4_s3 last_t2_mean 2
 x_t2_p4_s4 use_t2_p4 1
 x_t2_p4_s4 load_s4 3
 x_t2_p4_s4 last_t2_p4 3
 x_t2_p4_s4 last_t2_s4 3
 x_t2_p4_s4 last_t2_mean 3
 x_t3_p0_s3 once_t3 1
 x_t3_p0_s3 load_s3 7
 x_t3_p0_s3 order_t2_t3 -3
 x_t3_p0_s3 tail_t3 3
 x_t3_p0_s3 halves_s3 2
 x_t3_p0_s3 thirds_s3 6
 x_t3_p0_s4 once_t3 1
 x_t3_p0_s4 load_s4 7
 x_t3_p0_s4 order_t2_t3 -4
 x_t3_p0_s4 tail_t3 4
 open_s4 count_stations 1
 open_s4 load_s4 -10
 open_s4 total_work -10
 way_t2_1 one_way_t2 1
 way_t2_1 use_t2_p0 -1
 way_t2_12 one_way_t2 1
 way_t2_12 use_t2_p1 -1
 way_t2_12 use_t2_p4 -1
 way_t2_12 total_work 2
 way_t2_c one_way_t2 1
 way_t2_c use_t2_p2 -2
 way_t2_c total_work 2
 first_t2 first_t2_p1 1
 first_t2 first_t2_p4 1
 first_t2 first_t2_s1 1
 first_t2 first_t2_s2 1
 first_t2 first_t2_s3 1
 first_t2 first_t2_s4 1
 first_t2 first_t2_mean 2
 first_t2 order_t1_t2 -1
 last_t2 last_t2_p1 -1
 last_t2 last_t2_p4 -1
 last_t2 last_t2_s1 -1
 last_t2 last_t2_s2 -1
 last_t2 last_t2_s3 -1
 last_t2 last_t2_s4 -1
 last_t2 last_t2_mean -2
 last_t2 order_t2_t3 1
 last_t2 tail_t2 1
 MARKER 'MARKER' 'INTEND'
RHS
 RHS count_stations -3
 RHS once_t1 1
 RHS one_way_t2 1
 RHS alone_t2_s2 1
 RHS alone_t2_s3 1
 RHS once_t3 1
 RHS load_s1 10
 RHS load_s2 10
 RHS load_s3 10
 RHS total_work 9
 RHS first_t2_p1 4
 RHS last_t2_p1 -1
 RHS first_t2_p4 4
 RHS last_t2_p4 -1
 RHS first_t2_s1 4
 RHS last_t2_s1 -1
 RHS first_t2_s2 4
 RHS last_t2_s2 -1
 RHS first_t2_s3 4
 RHS last_t2_s3 -1
 RHS first_t2_s4 4
 RHS last_t2_s4 -1
 RHS first_t2_mean 8
 RHS last_t2_mean -2
 RHS tail_t1 -2
 RHS halves_s2 2
 RHS halves_s3 2
 RHS thirds_s2 6
 RHS thirds_s3 6
 RHS has_spec_12a9996e1ec5 1
BOUNDS
 FX BOUND spec_12a9996e1ec5 1
 LO BOUND stations 3
 UP BOUND stations 4
 LO BOUND x_t1_p0_s1 0
 UP BOUND x_t1_p0_s1 1
 LO BOUND x_t1_p0_s2 0
 UP BOUND x_t1_p0_s2 1
 LO BOUND x_t2_p0_s2 0
 UP BOUND x_t2_p0_s2 1
 LO BOUND x_t2_p0_s3 0
 UP BOUND x_t2_p0_s3 1
 LO BOUND x_t2_p1_s2 0
 UP BOUND x_t2_p1_s2 1
 LO BOUND x_t2_p1_s3 0
 UP BOUND x_t2_p1_s3 1
 LO BOUND x_t2_p2_s2 0
 UP BOUND x_t2_p2_s2 1
 LO BOUND x_t2_p2_s3 0
 UP BOUND x_t2_p2_s3 1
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
 LO BOUND open_s4 0
 UP BOUND open_s4 1
 LO BOUND way_t2_1 0
 UP BOUND way_t2_1 1
 LO BOUND way_t2_12 0
 UP BOUND way_t2_12 1
 LO BOUND way_t2_c 0
 UP BOUND way_t2_c 1
 LO BOUND first_t2 1
 UP BOUND first_t2 4
 LO BOUND last_t2 1
 UP BOUND last_t2 4
ENDATA
