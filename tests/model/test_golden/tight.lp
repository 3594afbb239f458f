\ "Rear axle": tdalbpc, formulation tight.
\ The variable stations is the number of stations. spec_12a9996e1ec5 marks the spec.
\ Times are in steps of 1 s.
\ At most 4 stations, with a load of at most 10.
\ x_t7_p2_s5 is set if piece p2 of task t7 is at station 5.
\ p0 is the whole task. The tasks, with time+penalty for each piece:
\ t1 = "housing" "Place the housing": p0=6
\ t2 = "bolts": p0=8 p1=6+1 p2=4+1 p3=4+1 p4=2+1
\ t3 = "öncül + leak test", together at one station: p0=7
Minimize
 objective: stations
Subject To
 count_stations: open_s4 - stations = -3
 once_t1: x_t1_p0_s1 + x_t1_p0_s2 = 1
 one_way_t2: way_t2_1 + way_t2_12 + way_t2_c = 1
 use_t2_p0: x_t2_p0_s2 + x_t2_p0_s3 - way_t2_1 = 0
 use_t2_p1: x_t2_p1_s2 + x_t2_p1_s3 - way_t2_12 = 0
 use_t2_p2: x_t2_p2_s2 + x_t2_p2_s3 - 2 way_t2_c = 0
 use_t2_p4: x_t2_p4_s1 + x_t2_p4_s2 + x_t2_p4_s3 + x_t2_p4_s4 - way_t2_12 = 0
 alone_t2_s2: x_t2_p0_s2 + x_t2_p1_s2 + x_t2_p2_s2 + x_t2_p4_s2 <= 1
 alone_t2_s3: x_t2_p0_s3 + x_t2_p1_s3 + x_t2_p2_s3 + x_t2_p4_s3 <= 1
 once_t3: x_t3_p0_s3 + x_t3_p0_s4 = 1
 load_s1: 6 x_t1_p0_s1 + 3 x_t2_p4_s1 <= 10
 load_s2: 6 x_t1_p0_s2 + 8 x_t2_p0_s2 + 7 x_t2_p1_s2 + 5 x_t2_p2_s2 + 3 x_t2_p4_s2 <= 10
 load_s3: 8 x_t2_p0_s3 + 7 x_t2_p1_s3 + 5 x_t2_p2_s3 + 3 x_t2_p4_s3 + 7 x_t3_p0_s3 <= 10
 load_s4: 3 x_t2_p4_s4 + 7 x_t3_p0_s4 - 10 open_s4 <= 0
 total_work: 2 way_t2_12 + 2 way_t2_c - 10 open_s4 <= 9
 first_t2_p1: 2 x_t2_p0_s2 + x_t2_p0_s3 + 2 x_t2_p1_s2 + x_t2_p1_s3 + first_t2 <= 4
 last_t2_p1: x_t2_p0_s2 + 2 x_t2_p0_s3 + x_t2_p1_s2 + 2 x_t2_p1_s3 - last_t2 <= -1
 first_t2_p4: 2 x_t2_p0_s2 + x_t2_p0_s3 + 3 x_t2_p4_s1 + 2 x_t2_p4_s2 + x_t2_p4_s3
    + first_t2 <= 4
 last_t2_p4: x_t2_p0_s2 + 2 x_t2_p0_s3 + x_t2_p4_s2 + 2 x_t2_p4_s3 + 3 x_t2_p4_s4
    - last_t2 <= -1
 first_t2_s1: 3 x_t2_p4_s1 + first_t2 <= 4
 last_t2_s1: - last_t2 <= -1
 first_t2_s2: 2 x_t2_p0_s2 + 2 x_t2_p1_s2 + 2 x_t2_p2_s2 + 2 x_t2_p4_s2 + first_t2 <= 4
 last_t2_s2: x_t2_p0_s2 + x_t2_p1_s2 + x_t2_p2_s2 + x_t2_p4_s2 - last_t2 <= -1
 first_t2_s3: x_t2_p0_s3 + x_t2_p1_s3 + x_t2_p2_s3 + x_t2_p4_s3 + first_t2 <= 4
 last_t2_s3: 2 x_t2_p0_s3 + 2 x_t2_p1_s3 + 2 x_t2_p2_s3 + 2 x_t2_p4_s3 - last_t2 <= -1
 first_t2_s4: first_t2 <= 4
 last_t2_s4: 3 x_t2_p4_s4 - last_t2 <= -1
 first_t2_mean: 4 x_t2_p0_s2 + 2 x_t2_p0_s3 + 2 x_t2_p1_s2 + x_t2_p1_s3 + 2 x_t2_p2_s2
    + x_t2_p2_s3 + 3 x_t2_p4_s1 + 2 x_t2_p4_s2 + x_t2_p4_s3 + 2 first_t2 <= 8
 last_t2_mean: 2 x_t2_p0_s2 + 4 x_t2_p0_s3 + x_t2_p1_s2 + 2 x_t2_p1_s3 + x_t2_p2_s2
    + 2 x_t2_p2_s3 + x_t2_p4_s2 + 2 x_t2_p4_s3 + 3 x_t2_p4_s4 - 2 last_t2 <= -2
 order_t1_t2: x_t1_p0_s1 + 2 x_t1_p0_s2 - first_t2 <= 0
 order_t2_t3: last_t2 - 3 x_t3_p0_s3 - 4 x_t3_p0_s4 <= 0
 tail_t1: x_t1_p0_s1 + 2 x_t1_p0_s2 - stations <= -2
 tail_t2: last_t2 - stations <= 0
 tail_t3: 3 x_t3_p0_s3 + 4 x_t3_p0_s4 - stations <= 0
 halves_s2: 2 x_t1_p0_s2 + 2 x_t2_p0_s2 + 2 x_t2_p1_s2 + x_t2_p2_s2 <= 2
 halves_s3: 2 x_t2_p0_s3 + 2 x_t2_p1_s3 + x_t2_p2_s3 + 2 x_t3_p0_s3 <= 2
 thirds_s2: 3 x_t1_p0_s2 + 6 x_t2_p0_s2 + 6 x_t2_p1_s2 + 3 x_t2_p2_s2 <= 6
 thirds_s3: 6 x_t2_p0_s3 + 6 x_t2_p1_s3 + 3 x_t2_p2_s3 + 6 x_t3_p0_s3 <= 6
 has_spec_12a9996e1ec5: spec_12a9996e1ec5 >= 1
Bounds
 1 <= spec_12a9996e1ec5 <= 1
 3 <= stations <= 4
 1 <= first_t2 <= 4
 1 <= last_t2 <= 4
Generals
 spec_12a9996e1ec5 stations first_t2 last_t2
Binaries
 x_t1_p0_s1 x_t1_p0_s2 x_t2_p0_s2 x_t2_p0_s3 x_t2_p1_s2 x_t2_p1_s3 x_t2_p2_s2
    x_t2_p2_s3 x_t2_p4_s1 x_t2_p4_s2 x_t2_p4_s3 x_t2_p4_s4 x_t3_p0_s3 x_t3_p0_s4
    open_s4 way_t2_1 way_t2_12 way_t2_c
End
