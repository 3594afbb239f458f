\ "Washer": tdalbpc, formulation tight.
\ The variable moves is the number of tasks that move. spec_a79243660518 marks the spec.
\ At most 3 stations, with a load of at most 10.
\ x_t7_p2_s5 is set if piece p2 of task t7 is at station 5.
\ site_d3_s5 is set if station 5 is the declared station d3. With none set, it is new.
\ passed_d3_s5 is set if d3 or a later one is among the first 5 stations.
\ The declared stations: d1 = "WS10", d2 = "WS20".
\ new_s5 is set if station 5 is new. At most 1 are.
\ site_o3_s5 is set if station 5 continues the third old one, and kept_o3 if any does.
\ passed_o3_s5 is set if one of the first 5 stations continues that one or a later one.
\ moved_t7 is set unless task t7 is at just the stations that continue its old ones.
\ p0 is the whole task. The tasks, with time+penalty for each piece:
\ t1 = "tub", only at d1: p0=6
\ t2 = "motor": p0=5
\ t3 = "door": p0=4
Minimize
 objective: moves
Subject To
 in_turn_s3: open_s3 - open_s2 <= 0
 once_t1: x_t1_p0_s1 + x_t1_p0_s2 = 1
 once_t2: x_t2_p0_s2 + x_t2_p0_s3 = 1
 once_t3: x_t3_p0_s2 + x_t3_p0_s3 = 1
 load_s1: 6 x_t1_p0_s1 <= 10
 load_s2: 6 x_t1_p0_s2 + 5 x_t2_p0_s2 + 4 x_t3_p0_s2 - 10 open_s2 <= 0
 load_s3: 5 x_t2_p0_s3 + 4 x_t3_p0_s3 - 10 open_s3 <= 0
 total_work: - 10 open_s2 - 10 open_s3 <= -5
 alone_d1_s1: site_d1_s1 + passed_d2_s1 - passed_d1_s1 <= 0
 rises_d1_s1: site_d1_s1 - passed_d1_s1 <= 0
 rises_d2_s1: site_d2_s1 - passed_d2_s1 <= 0
 alone_d1_s2: site_d1_s2 + passed_d2_s2 - passed_d1_s2 <= 0
 rises_d1_s2: site_d1_s2 + passed_d1_s1 - passed_d1_s2 <= 0
 rises_d2_s2: site_d2_s2 + passed_d2_s1 - passed_d2_s2 <= 0
 rises_d2_s3: site_d2_s3 + passed_d2_s2 - passed_d2_s3 <= 0
 alone_o1_s1: site_o1_s1 + passed_o2_s1 - passed_o1_s1 <= 0
 rises_o1_s1: site_o1_s1 - passed_o1_s1 <= 0
 rises_o2_s1: site_o2_s1 - passed_o2_s1 <= 0
 alone_o1_s2: site_o1_s2 + passed_o2_s2 - passed_o1_s2 <= 0
 rises_o1_s2: site_o1_s2 + passed_o1_s1 - passed_o1_s2 <= 0
 rises_o2_s2: site_o2_s2 + passed_o2_s1 - passed_o2_s2 <= 0
 alone_o1_s3: site_o1_s3 + passed_o2_s3 - passed_o1_s3 <= 0
 rises_o1_s3: site_o1_s3 + passed_o1_s2 - passed_o1_s3 <= 0
 rises_o2_s3: site_o2_s3 + passed_o2_s2 - passed_o2_s3 <= 0
 needs_t1_s1: x_t1_p0_s1 - site_d1_s1 <= 0
 needs_t1_s2: x_t1_p0_s2 - site_d1_s2 <= 0
 sited_s1: new_s1 + site_d1_s1 + site_d2_s1 = 1
 sited_s2: new_s2 + site_d1_s2 + site_d2_s2 - open_s2 = 0
 sited_s3: new_s3 + site_d2_s3 - open_s3 = 0
 new_limit: new_s1 + new_s2 + new_s3 <= 1
 next_d1_s1: passed_d1_s1 + open_s2 - new_s2 - passed_d2_s2 <= 1
 next_d2_s1: passed_d2_s1 + open_s2 - new_s2 <= 1
 next_d1_s2: passed_d1_s2 + open_s3 - new_s3 - passed_d2_s3 <= 1
 next_d2_s2: passed_d2_s2 + open_s3 - new_s3 <= 1
 pairs_d1_s1: site_d1_s1 - site_o1_s1 <= 0
 pairs_d1_s2: site_d1_s2 - site_o1_s2 <= 0
 pairs_d2_s1: site_d2_s1 + site_o1_s1 + site_o2_s1 <= 1
 pairs_d2_s2: site_d2_s2 + site_o1_s2 + site_o2_s2 <= 1
 pairs_d2_s3: site_d2_s3 + site_o1_s3 + site_o2_s3 <= 1
 pairs_o1_s1: site_o1_s1 - site_d1_s1 <= 0
 pairs_o1_s2: site_o1_s2 - site_d1_s2 <= 0
 pairs_o1_s3: site_o1_s3 <= 0
 pairs_o2_s1: site_o2_s1 + site_d1_s1 + site_d2_s1 <= 1
 pairs_o2_s2: site_o2_s2 + site_d1_s2 + site_d2_s2 <= 1
 pairs_o2_s3: site_o2_s3 + site_d2_s3 <= 1
 closes_t1_o1: - kept_o1 - moved_t1 <= -1
 home_t1_s1: site_o1_s1 - moved_t1 - x_t1_p0_s1 <= 0
 away_t1_s1: x_t1_p0_s1 - moved_t1 - site_o1_s1 <= 0
 home_t1_s2: site_o1_s2 - moved_t1 - x_t1_p0_s2 <= 0
 away_t1_s2: x_t1_p0_s2 - moved_t1 - site_o1_s2 <= 0
 home_t1_s3: site_o1_s3 - moved_t1 <= 0
 closes_t2_o1: - kept_o1 - moved_t2 <= -1
 home_t2_s1: site_o1_s1 - moved_t2 <= 0
 home_t2_s2: site_o1_s2 - moved_t2 - x_t2_p0_s2 <= 0
 away_t2_s2: x_t2_p0_s2 - moved_t2 - site_o1_s2 <= 0
 home_t2_s3: site_o1_s3 - moved_t2 - x_t2_p0_s3 <= 0
 away_t2_s3: x_t2_p0_s3 - moved_t2 - site_o1_s3 <= 0
 closes_t3_o2: - kept_o2 - moved_t3 <= -1
 home_t3_s1: site_o2_s1 - moved_t3 <= 0
 home_t3_s2: site_o2_s2 - moved_t3 - x_t3_p0_s2 <= 0
 away_t3_s2: x_t3_p0_s2 - moved_t3 - site_o2_s2 <= 0
 home_t3_s3: site_o2_s3 - moved_t3 - x_t3_p0_s3 <= 0
 away_t3_s3: x_t3_p0_s3 - moved_t3 - site_o2_s3 <= 0
 continued_o1: site_o1_s1 + site_o1_s2 + site_o1_s3 - kept_o1 = 0
 overfull_o1: 6 moved_t1 + 5 moved_t2 >= 1
 continued_o2: site_o2_s1 + site_o2_s2 + site_o2_s3 - kept_o2 = 0
 count_moves: moved_t1 + moved_t2 + moved_t3 - moves = 0
 order_t2_t3: 2 x_t2_p0_s2 + 3 x_t2_p0_s3 - 2 x_t3_p0_s2 - 3 x_t3_p0_s3 <= 0
 halves_s2: 2 x_t1_p0_s2 + x_t2_p0_s2 - 2 open_s2 <= 0
 thirds_s2: 3 x_t1_p0_s2 + 3 x_t2_p0_s2 + 3 x_t3_p0_s2 - 6 open_s2 <= 0
 has_spec_a79243660518: spec_a79243660518 >= 1
Bounds
 1 <= spec_a79243660518 <= 1
 0 <= moves <= 3
Generals
 spec_a79243660518 moves
Binaries
 x_t1_p0_s1 x_t1_p0_s2 x_t2_p0_s2 x_t2_p0_s3 x_t3_p0_s2 x_t3_p0_s3 open_s2
    open_s3 site_d1_s1 site_d2_s1 site_d1_s2 site_d2_s2 site_d2_s3 passed_d1_s1
    passed_d2_s1 passed_d1_s2 passed_d2_s2 passed_d2_s3 site_o1_s1 site_o2_s1
    site_o1_s2 site_o2_s2 site_o1_s3 site_o2_s3 passed_o1_s1 passed_o2_s1 passed_o1_s2
    passed_o2_s2 passed_o1_s3 passed_o2_s3 new_s1 new_s2 new_s3 kept_o1 kept_o2
    moved_t1 moved_t2 moved_t3
End
