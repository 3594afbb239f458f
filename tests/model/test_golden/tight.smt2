; "Rear axle": tdalbpc, formulation tight.
; The variable stations is the number of stations. spec_12a9996e1ec5 marks the spec.
; Times are in steps of 1 s.
; At most 4 stations, with a load of at most 10.
; x_t7_p2_s5 is set if piece p2 of task t7 is at station 5.
; p0 is the whole task. The tasks, with time+penalty for each piece:
; t1 = "housing" "Place the housing": p0=6
; t2 = "bolts": p0=8 p1=6+1 p2=4+1 p3=4+1 p4=2+1
; t3 = "öncül + leak test", together at one station: p0=7
(set-info :smt-lib-version 2.6)
(set-option :produce-models true)
(set-logic QF_LIA)
(declare-fun spec_12a9996e1ec5 () Int)
(declare-fun stations () Int)
(declare-fun x_t1_p0_s1 () Bool)
(declare-fun x_t1_p0_s2 () Bool)
(declare-fun x_t2_p0_s2 () Bool)
(declare-fun x_t2_p0_s3 () Bool)
(declare-fun x_t2_p1_s2 () Bool)
(declare-fun x_t2_p1_s3 () Bool)
(declare-fun x_t2_p2_s2 () Bool)
(declare-fun x_t2_p2_s3 () Bool)
(declare-fun x_t2_p4_s1 () Bool)
(declare-fun x_t2_p4_s2 () Bool)
(declare-fun x_t2_p4_s3 () Bool)
(declare-fun x_t2_p4_s4 () Bool)
(declare-fun x_t3_p0_s3 () Bool)
(declare-fun x_t3_p0_s4 () Bool)
(declare-fun open_s4 () Bool)
(declare-fun way_t2_1 () Bool)
(declare-fun way_t2_12 () Bool)
(declare-fun way_t2_c () Bool)
(declare-fun done_t1_s1 () Bool)
(declare-fun done_t2_s1 () Bool)
(declare-fun done_t2_s2 () Bool)
(declare-fun done_t2_s3 () Bool)
(declare-fun begun_t2_s1 () Bool)
(declare-fun begun_t2_s2 () Bool)
(declare-fun begun_t2_s3 () Bool)
(declare-fun done_t3_s3 () Bool)
(assert (and (<= 1 spec_12a9996e1ec5) (<= spec_12a9996e1ec5 1))) ; spec_12a9996e1ec5
(assert (and (<= 3 stations) (<= stations 4))) ; stations
(assert (= (+ (ite open_s4 1 0) (* (- 1) stations)) (- 3))) ; count_stations
(assert (= (+ (ite x_t1_p0_s1 1 0) (ite x_t1_p0_s2 1 0)) 1)) ; once_t1
(assert (= (+ (ite way_t2_1 1 0) (ite way_t2_12 1 0) (ite way_t2_c 1 0)) 1)) ; one_way_t2
(assert (= (+ (ite x_t2_p0_s2 1 0) (ite x_t2_p0_s3 1 0) (ite way_t2_1 (- 1) 0)) 0)) ; use_t2_p0
(assert (= (+ (ite x_t2_p1_s2 1 0) (ite x_t2_p1_s3 1 0) (ite way_t2_12 (- 1) 0)) 0)) ; use_t2_p1
(assert (= (+ (ite x_t2_p2_s2 1 0) (ite x_t2_p2_s3 1 0) (ite way_t2_c (- 2) 0)) 0)) ; use_t2_p2
(assert (= (+ (ite x_t2_p4_s1 1 0) (ite x_t2_p4_s2 1 0) (ite x_t2_p4_s3 1 0) (ite x_t2_p4_s4 1 0) (ite way_t2_12 (- 1) 0)) 0)) ; use_t2_p4
(assert (<= (+ (ite x_t2_p0_s2 1 0) (ite x_t2_p1_s2 1 0) (ite x_t2_p2_s2 1 0) (ite x_t2_p4_s2 1 0)) 1)) ; alone_t2_s2
(assert (<= (+ (ite x_t2_p0_s3 1 0) (ite x_t2_p1_s3 1 0) (ite x_t2_p2_s3 1 0) (ite x_t2_p4_s3 1 0)) 1)) ; alone_t2_s3
(assert (= (+ (ite x_t3_p0_s3 1 0) (ite x_t3_p0_s4 1 0)) 1)) ; once_t3
(assert (<= (+ (ite x_t1_p0_s1 6 0) (ite x_t2_p4_s1 3 0)) 10)) ; load_s1
(assert (<= (+ (ite x_t1_p0_s2 6 0) (ite x_t2_p0_s2 8 0) (ite x_t2_p1_s2 7 0) (ite x_t2_p2_s2 5 0) (ite x_t2_p4_s2 3 0)) 10)) ; load_s2
(assert (<= (+ (ite x_t2_p0_s3 8 0) (ite x_t2_p1_s3 7 0) (ite x_t2_p2_s3 5 0) (ite x_t2_p4_s3 3 0) (ite x_t3_p0_s3 7 0)) 10)) ; load_s3
(assert (<= (+ (ite x_t2_p4_s4 3 0) (ite x_t3_p0_s4 7 0) (ite open_s4 (- 10) 0)) 0)) ; load_s4
(assert (<= (+ (ite way_t2_12 2 0) (ite way_t2_c 2 0) (ite open_s4 (- 10) 0)) 9)) ; total_work
(assert (or (not done_t1_s1) x_t1_p0_s1)) ; turns_done_t1_s1
(assert (or done_t1_s1 x_t1_p0_s2)) ; turns_done_t1_s2
(assert (or (not x_t1_p0_s1) done_t1_s1)) ; from_t1_s1_0
(assert (<= (ite x_t1_p0_s1 1 0) 1)) ; until_t1_s1_0
(assert (or (not x_t1_p0_s2) (not done_t1_s1))) ; until_t1_s2_0
(assert (or (not done_t2_s1) x_t2_p4_s1)) ; turns_done_t2_s1
(assert (or (not done_t2_s1) done_t2_s2)) ; stays_done_t2_s2
(assert (or (not done_t2_s2) done_t2_s1 x_t2_p0_s2 x_t2_p1_s2 x_t2_p2_s2 x_t2_p4_s2)) ; turns_done_t2_s2
(assert (or (not done_t2_s2) done_t2_s3)) ; stays_done_t2_s3
(assert (or (not done_t2_s3) done_t2_s2 x_t2_p0_s3 x_t2_p1_s3 x_t2_p2_s3 x_t2_p4_s3)) ; turns_done_t2_s3
(assert (or done_t2_s3 x_t2_p4_s4)) ; turns_done_t2_s4
(assert (or (not begun_t2_s1) x_t2_p4_s1)) ; turns_begun_t2_s1
(assert (or (not begun_t2_s1) begun_t2_s2)) ; stays_begun_t2_s2
(assert (or (not begun_t2_s2) begun_t2_s1 x_t2_p0_s2 x_t2_p1_s2 x_t2_p2_s2 x_t2_p4_s2)) ; turns_begun_t2_s2
(assert (or (not begun_t2_s2) begun_t2_s3)) ; stays_begun_t2_s3
(assert (or (not begun_t2_s3) begun_t2_s2 x_t2_p0_s3 x_t2_p1_s3 x_t2_p2_s3 x_t2_p4_s3)) ; turns_begun_t2_s3
(assert (or begun_t2_s3 x_t2_p4_s4)) ; turns_begun_t2_s4
(assert (or (not x_t2_p4_s1) begun_t2_s1)) ; from_t2_s1_0
(assert (<= (ite x_t2_p4_s1 1 0) 1)) ; until_t2_s1_0
(assert (or (not x_t2_p0_s2) begun_t2_s2)) ; from_t2_s2_0
(assert (or (not x_t2_p0_s2) (not done_t2_s1))) ; until_t2_s2_0
(assert (or (not x_t2_p1_s2) begun_t2_s2)) ; from_t2_s2_1
(assert (or (not x_t2_p1_s2) (not done_t2_s1))) ; until_t2_s2_1
(assert (or (not x_t2_p2_s2) begun_t2_s2)) ; from_t2_s2_2
(assert (or (not x_t2_p2_s2) (not done_t2_s1))) ; until_t2_s2_2
(assert (or (not x_t2_p4_s2) begun_t2_s2)) ; from_t2_s2_3
(assert (or (not x_t2_p4_s2) (not done_t2_s1))) ; until_t2_s2_3
(assert (or (not x_t2_p0_s2) done_t2_s2)) ; whole_done_t2_s2
(assert (or (not x_t2_p0_s2) (not begun_t2_s1))) ; whole_begun_t2_s2
(assert (or (not x_t2_p0_s3) begun_t2_s3)) ; from_t2_s3_0
(assert (or (not x_t2_p0_s3) (not done_t2_s2))) ; until_t2_s3_0
(assert (or (not x_t2_p1_s3) begun_t2_s3)) ; from_t2_s3_1
(assert (or (not x_t2_p1_s3) (not done_t2_s2))) ; until_t2_s3_1
(assert (or (not x_t2_p2_s3) begun_t2_s3)) ; from_t2_s3_2
(assert (or (not x_t2_p2_s3) (not done_t2_s2))) ; until_t2_s3_2
(assert (or (not x_t2_p4_s3) begun_t2_s3)) ; from_t2_s3_3
(assert (or (not x_t2_p4_s3) (not done_t2_s2))) ; until_t2_s3_3
(assert (or (not x_t2_p0_s3) done_t2_s3)) ; whole_done_t2_s3
(assert (or (not x_t2_p0_s3) (not begun_t2_s2))) ; whole_begun_t2_s3
(assert (or (not x_t2_p4_s4) (not done_t2_s3))) ; until_t2_s4_0
(assert (<= (ite begun_t2_s3 1 0) 1)) ; whole_begun_t2_s4
(assert (or (not done_t3_s3) x_t3_p0_s3)) ; turns_done_t3_s3
(assert (or done_t3_s3 x_t3_p0_s4)) ; turns_done_t3_s4
(assert (or (not x_t3_p0_s3) done_t3_s3)) ; from_t3_s3_0
(assert (<= (ite x_t3_p0_s3 1 0) 1)) ; until_t3_s3_0
(assert (or (not x_t3_p0_s4) (not done_t3_s3))) ; until_t3_s4_0
(assert (or (not begun_t2_s1) done_t1_s1)) ; order_t1_t2_s1
(assert (or (not done_t3_s3) done_t2_s3)) ; order_t2_t3_s3
(assert (or done_t1_s1 open_s4)) ; tail_t1_s2
(assert (or done_t2_s3 open_s4)) ; tail_t2_s4
(assert (or done_t3_s3 open_s4)) ; tail_t3_s4
(assert (<= 1 spec_12a9996e1ec5)) ; has_spec_12a9996e1ec5
(check-sat)
; After unsat there is no model, and the solver will say so.
(get-model)
