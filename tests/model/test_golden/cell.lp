\ "Door cell": tdalbpc, formulation tight.
\ The variable workers is the number of workers. spec_25787146270a marks the spec.
\ At most 2 stations, with a load of at most 40 for each worker.
\ A station has at most 2 workers.
\ crew_s5_w2 is set if station 5 has at least 2 workers.
\ A load adds up the models' times, weighted by volumes that total 4.
\ Names that begin with peak2 hold the spec's second model to its peak.
\ Names that begin with limit2 belong to the spec's second limit.
\ x_t7_p2_s5 is set if piece p2 of task t7 is at station 5.
\ The line is a U: that is on the way in, and x_t7_p2_s5_out is on the way out.
\ p0 is the whole task. The tasks, with time+penalty for each piece:
\ t1 = "frame": p0=4
\ t2 = "bolts": p0=6 p1=4+1 p2=2+1
\ way_t2_6_w1: p2 p1 within 1 defer until t4
\ t3 = "trim": p0=11
\ t4 = "check": p0=3
Minimize
 objective: workers
Subject To
 allow_s1_w2: crew_s1_w2 - x_t3_p0_s1 - x_t3_p0_s1_out <= 0
 need_t3_p0_s1: x_t3_p0_s1 + x_t3_p0_s1_out - crew_s1_w2 <= 0
 allow_s2_w2: crew_s2_w2 - x_t3_p0_s2 - x_t3_p0_s2_out <= 0
 need_t3_p0_s2: x_t3_p0_s2 + x_t3_p0_s2_out - crew_s2_w2 <= 0
 count_workers: crew_s1_w2 + crew_s2_w2 - workers = -2
 once_t1: x_t1_p0_s1 + x_t1_p0_s2 + x_t1_p0_s2_out = 1
 one_way_t2: way_t2_1 + way_t2_6_w1 = 1
 use_t2_p0: x_t2_p0_s1 + x_t2_p0_s2 + x_t2_p0_s2_out - way_t2_1 = 0
 use_t2_p1: x_t2_p1_s1 + x_t2_p1_s2 + x_t2_p1_s2_out + x_t2_p1_s1_out - way_t2_6_w1 = 0
 use_t2_p2: x_t2_p2_s1 + x_t2_p2_s2 + x_t2_p2_s2_out - way_t2_6_w1 = 0
 alone_t2_s1: x_t2_p0_s1 + x_t2_p1_s1 + x_t2_p1_s1_out + x_t2_p2_s1 <= 1
 alone_t2_s2: x_t2_p0_s2 + x_t2_p0_s2_out + x_t2_p1_s2 + x_t2_p1_s2_out + x_t2_p2_s2
    + x_t2_p2_s2_out <= 1
 in_order_t2_p2_p1: x_t2_p1_s1 + 2 x_t2_p1_s2 + 3 x_t2_p1_s2_out + 4 x_t2_p1_s1_out - x_t2_p2_s1
    - 2 x_t2_p2_s2 - 3 x_t2_p2_s2_out - way_t2_6_w1 >= 0
 once_t3: x_t3_p0_s1 + x_t3_p0_s2 + x_t3_p0_s2_out + x_t3_p0_s1_out = 1
 once_t4: x_t4_p0_s2 + x_t4_p0_s2_out + x_t4_p0_s1_out = 1
 load_s1: 16 x_t1_p0_s1 + 24 x_t2_p0_s1 + 20 x_t2_p1_s1 + 20 x_t2_p1_s1_out + 12 x_t2_p2_s1
    + 48 x_t3_p0_s1 + 48 x_t3_p0_s1_out + 12 x_t4_p0_s1_out - 40 crew_s1_w2 <= 40
 load_s2: 16 x_t1_p0_s2 + 16 x_t1_p0_s2_out + 24 x_t2_p0_s2 + 24 x_t2_p0_s2_out
    + 20 x_t2_p1_s2 + 20 x_t2_p1_s2_out + 12 x_t2_p2_s2 + 12 x_t2_p2_s2_out
    + 48 x_t3_p0_s2 + 48 x_t3_p0_s2_out + 12 x_t4_p0_s2 + 12 x_t4_p0_s2_out
    - 40 crew_s2_w2 <= 40
 total_work: 8 way_t2_6_w1 - 40 crew_s1_w2 - 40 crew_s2_w2 <= -20
 peak1_s1: 11 x_t3_p0_s1 + 11 x_t3_p0_s1_out + 4 x_t1_p0_s1 + 6 x_t2_p0_s1 + 5 x_t2_p1_s1
    + 5 x_t2_p1_s1_out + 3 x_t2_p2_s1 + 3 x_t4_p0_s1_out - 13 crew_s1_w2 <= 12
 peak1_s2: 11 x_t3_p0_s2 + 11 x_t3_p0_s2_out + 4 x_t1_p0_s2 + 4 x_t1_p0_s2_out + 6 x_t2_p0_s2
    + 6 x_t2_p0_s2_out + 5 x_t2_p1_s2 + 5 x_t2_p1_s2_out + 3 x_t2_p2_s2 + 3 x_t2_p2_s2_out
    + 3 x_t4_p0_s2 + 3 x_t4_p0_s2_out - 13 crew_s2_w2 <= 12
 peak2_s1: 15 x_t3_p0_s1 + 15 x_t3_p0_s1_out + 4 x_t1_p0_s1 + 6 x_t2_p0_s1 + 5 x_t2_p1_s1
    + 5 x_t2_p1_s1_out + 3 x_t2_p2_s1 + 3 x_t4_p0_s1_out - 13 crew_s1_w2 <= 12
 peak2_s2: 15 x_t3_p0_s2 + 15 x_t3_p0_s2_out + 4 x_t1_p0_s2 + 4 x_t1_p0_s2_out + 6 x_t2_p0_s2
    + 6 x_t2_p0_s2_out + 5 x_t2_p1_s2 + 5 x_t2_p1_s2_out + 3 x_t2_p2_s2 + 3 x_t2_p2_s2_out
    + 3 x_t4_p0_s2 + 3 x_t4_p0_s2_out - 13 crew_s2_w2 <= 12
 limit1_s1: 2 x_t1_p0_s1 + x_t2_p0_s1 + x_t2_p1_s1 + x_t2_p1_s1_out + x_t2_p2_s1
    + 2 x_t3_p0_s1 + 2 x_t3_p0_s1_out <= 4
 limit1_s2: 2 x_t1_p0_s2 + 2 x_t1_p0_s2_out + x_t2_p0_s2 + x_t2_p0_s2_out + x_t2_p1_s2
    + x_t2_p1_s2_out + x_t2_p2_s2 + x_t2_p2_s2_out + 2 x_t3_p0_s2 + 2 x_t3_p0_s2_out <= 4
 limit2_s1: limit2_k1_s1 + limit2_k2_s1 + limit2_k3_s1 <= 2
 limit2_k1_s1_t1: x_t1_p0_s1 - limit2_k1_s1 <= 0
 limit2_k2_s1_t3: x_t3_p0_s1 + x_t3_p0_s1_out - limit2_k2_s1 <= 0
 limit2_k2_s1_load: 48 x_t3_p0_s1 + 48 x_t3_p0_s1_out - 80 limit2_k2_s1 <= 0
 limit2_k3_s1_t4: x_t4_p0_s1_out - limit2_k3_s1 <= 0
 limit2_s2: limit2_k1_s2 + limit2_k2_s2 + limit2_k3_s2 <= 2
 limit2_k1_s2_t1: x_t1_p0_s2 + x_t1_p0_s2_out - limit2_k1_s2 <= 0
 limit2_k2_s2_t3: x_t3_p0_s2 + x_t3_p0_s2_out - limit2_k2_s2 <= 0
 limit2_k2_s2_load: 48 x_t3_p0_s2 + 48 x_t3_p0_s2_out - 80 limit2_k2_s2 <= 0
 limit2_k3_s2_t4: x_t4_p0_s2 + x_t4_p0_s2_out - limit2_k3_s2 <= 0
 together1: x_t1_p0_s1 + x_t1_p0_s2 + x_t1_p0_s2_out = 1
 together1_t4_s1: x_t1_p0_s1 - x_t4_p0_s1_out <= 0
 together1_t4_s2: x_t1_p0_s2 + x_t1_p0_s2_out - x_t4_p0_s2 - x_t4_p0_s2_out <= 0
 first_t2_p1: 3 x_t2_p0_s1 + 2 x_t2_p0_s2 + x_t2_p0_s2_out + 3 x_t2_p1_s1 + 2 x_t2_p1_s2
    + x_t2_p1_s2_out + first_t2 <= 4
 last_t2_p1: x_t2_p0_s2 + 2 x_t2_p0_s2_out + x_t2_p1_s2 + 2 x_t2_p1_s2_out + 3 x_t2_p1_s1_out
    - last_t2 <= -1
 first_t2_p2: 3 x_t2_p0_s1 + 2 x_t2_p0_s2 + x_t2_p0_s2_out + 3 x_t2_p2_s1 + 2 x_t2_p2_s2
    + x_t2_p2_s2_out + first_t2 <= 4
 last_t2_p2: x_t2_p0_s2 + 2 x_t2_p0_s2_out + x_t2_p2_s2 + 2 x_t2_p2_s2_out - last_t2 <= -1
 first_t2_mean: 6 x_t2_p0_s1 + 4 x_t2_p0_s2 + 2 x_t2_p0_s2_out + 3 x_t2_p1_s1 + 2 x_t2_p1_s2
    + x_t2_p1_s2_out + 3 x_t2_p2_s1 + 2 x_t2_p2_s2 + x_t2_p2_s2_out + 2 first_t2 <= 8
 last_t2_mean: 2 x_t2_p0_s2 + 4 x_t2_p0_s2_out + x_t2_p1_s2 + 2 x_t2_p1_s2_out + 3 x_t2_p1_s1_out
    + x_t2_p2_s2 + 2 x_t2_p2_s2_out - 2 last_t2 <= -2
 released_t2_p2: x_t2_p0_s2 + 2 x_t2_p0_s2_out + x_t2_p2_s2 + 2 x_t2_p2_s2_out - released_t2 <= -1
 order_t1_t2: x_t1_p0_s1 + 2 x_t1_p0_s2 + 3 x_t1_p0_s2_out - first_t2 <= 0
 order_t2_t3: released_t2 - x_t3_p0_s1 - 2 x_t3_p0_s2 - 3 x_t3_p0_s2_out - 4 x_t3_p0_s1_out <= 0
 legs_t2_t3: x_t2_p0_s2_out - x_t3_p0_s2_out - x_t3_p0_s1_out <= 0
 order_t3_t4: x_t3_p0_s1 + 2 x_t3_p0_s2 + 3 x_t3_p0_s2_out + 4 x_t3_p0_s1_out - 2 x_t4_p0_s2
    - 3 x_t4_p0_s2_out - 4 x_t4_p0_s1_out <= 0
 legs_t3_t4: x_t3_p0_s2_out + x_t3_p0_s1_out - x_t4_p0_s2_out - x_t4_p0_s1_out <= 0
 wait_t2_t4: last_t2 - 2 x_t4_p0_s2 - 3 x_t4_p0_s2_out - 4 x_t4_p0_s1_out <= 0
 halves_s1: 2 x_t2_p0_s1 + x_t2_p1_s1 + x_t2_p1_s1_out + 2 x_t3_p0_s1 + 2 x_t3_p0_s1_out
    - 4 crew_s1_w2 <= 2
 halves_s2: 2 x_t2_p0_s2 + 2 x_t2_p0_s2_out + x_t2_p1_s2 + x_t2_p1_s2_out + 2 x_t3_p0_s2
    + 2 x_t3_p0_s2_out - 4 crew_s2_w2 <= 2
 thirds_s1: 3 x_t1_p0_s1 + 3 x_t2_p0_s1 + 3 x_t2_p1_s1 + 3 x_t2_p1_s1_out + 6 x_t3_p0_s1
    + 6 x_t3_p0_s1_out - 9 crew_s1_w2 <= 6
 thirds_s2: 3 x_t1_p0_s2 + 3 x_t1_p0_s2_out + 3 x_t2_p0_s2 + 3 x_t2_p0_s2_out + 3 x_t2_p1_s2
    + 3 x_t2_p1_s2_out + 6 x_t3_p0_s2 + 6 x_t3_p0_s2_out - 9 crew_s2_w2 <= 6
 limit1_halves_s1: x_t1_p0_s1 + x_t3_p0_s1 + x_t3_p0_s1_out <= 2
 limit1_halves_s2: x_t1_p0_s2 + x_t1_p0_s2_out + x_t3_p0_s2 + x_t3_p0_s2_out <= 2
 limit1_thirds_s1: 3 x_t1_p0_s1 + 3 x_t3_p0_s1 + 3 x_t3_p0_s1_out <= 6
 limit1_thirds_s2: 3 x_t1_p0_s2 + 3 x_t1_p0_s2_out + 3 x_t3_p0_s2 + 3 x_t3_p0_s2_out <= 6
 has_spec_25787146270a: spec_25787146270a >= 1
Bounds
 1 <= spec_25787146270a <= 1
 3 <= workers <= 4
 1 <= first_t2 <= 4
 1 <= last_t2 <= 4
 1 <= released_t2 <= 4
Generals
 spec_25787146270a workers first_t2 last_t2 released_t2
Binaries
 x_t1_p0_s1 x_t1_p0_s2 x_t1_p0_s2_out x_t2_p0_s1 x_t2_p0_s2 x_t2_p0_s2_out
    x_t2_p1_s1 x_t2_p1_s2 x_t2_p1_s2_out x_t2_p1_s1_out x_t2_p2_s1 x_t2_p2_s2
    x_t2_p2_s2_out x_t3_p0_s1 x_t3_p0_s2 x_t3_p0_s2_out x_t3_p0_s1_out x_t4_p0_s2
    x_t4_p0_s2_out x_t4_p0_s1_out crew_s1_w2 crew_s2_w2 way_t2_1 way_t2_6_w1
    limit2_k1_s1 limit2_k2_s1 limit2_k3_s1 limit2_k1_s2 limit2_k2_s2 limit2_k3_s2
End
