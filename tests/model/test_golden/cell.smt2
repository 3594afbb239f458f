; "Door cell": tdalbpc, formulation tight.
; The variable workers is the number of workers. spec_25787146270a marks the spec.
; At most 2 stations, with a load of at most 40 for each worker.
; A station has at most 2 workers.
; crew_s5_w2 is set if station 5 has at least 2 workers.
; A load adds up the models' times, weighted by volumes that total 4.
; Names that begin with peak2 hold the spec's second model to its peak.
; Names that begin with limit2 belong to the spec's second limit.
; x_t7_p2_s5 is set if piece p2 of task t7 is at station 5.
; The line is a U: that is on the way in, and x_t7_p2_s5_out is on the way out.
; p0 is the whole task. The tasks, with time+penalty for each piece:
; t1 = "frame": p0=4
; t2 = "bolts": p0=6 p1=4+1 p2=2+1
; way_t2_6_w1: p2 p1 within 1 defer until t4
; t3 = "trim": p0=11
; t4 = "check": p0=3
(set-info :smt-lib-version 2.6)
(set-option :produce-models true)
(set-logic QF_LIA)
(declare-fun spec_25787146270a () Int)
(declare-fun workers () Int)
(declare-fun x_t1_p0_s1 () Bool)
(declare-fun x_t1_p0_s2 () Bool)
(declare-fun x_t1_p0_s2_out () Bool)
(declare-fun x_t2_p0_s1 () Bool)
(declare-fun x_t2_p0_s2 () Bool)
(declare-fun x_t2_p0_s2_out () Bool)
(declare-fun x_t2_p1_s1 () Bool)
(declare-fun x_t2_p1_s2 () Bool)
(declare-fun x_t2_p1_s2_out () Bool)
(declare-fun x_t2_p1_s1_out () Bool)
(declare-fun x_t2_p2_s1 () Bool)
(declare-fun x_t2_p2_s2 () Bool)
(declare-fun x_t2_p2_s2_out () Bool)
(declare-fun x_t3_p0_s1 () Bool)
(declare-fun x_t3_p0_s2 () Bool)
(declare-fun x_t3_p0_s2_out () Bool)
(declare-fun x_t3_p0_s1_out () Bool)
(declare-fun x_t4_p0_s2 () Bool)
(declare-fun x_t4_p0_s2_out () Bool)
(declare-fun x_t4_p0_s1_out () Bool)
(declare-fun crew_s1_w2 () Bool)
(declare-fun crew_s2_w2 () Bool)
(declare-fun way_t2_1 () Bool)
(declare-fun way_t2_6_w1 () Bool)
(declare-fun limit2_k1_s1 () Bool)
(declare-fun limit2_k2_s1 () Bool)
(declare-fun limit2_k3_s1 () Bool)
(declare-fun limit2_k1_s2 () Bool)
(declare-fun limit2_k2_s2 () Bool)
(declare-fun limit2_k3_s2 () Bool)
(declare-fun done_t1_s1 () Bool)
(declare-fun done_t1_s2 () Bool)
(declare-fun done_t2_s1 () Bool)
(declare-fun done_t2_s2 () Bool)
(declare-fun done_t2_s2_out () Bool)
(declare-fun begun_t2_s1 () Bool)
(declare-fun begun_t2_s2 () Bool)
(declare-fun begun_t2_s2_out () Bool)
(declare-fun done_t3_s1 () Bool)
(declare-fun done_t3_s2 () Bool)
(declare-fun done_t3_s2_out () Bool)
(declare-fun done_t4_s2 () Bool)
(declare-fun done_t4_s2_out () Bool)
(assert (and (<= 1 spec_25787146270a) (<= spec_25787146270a 1))) ; spec_25787146270a
(assert (and (<= 3 workers) (<= workers 4))) ; workers
(assert (or (not crew_s1_w2) x_t3_p0_s1 x_t3_p0_s1_out)) ; allow_s1_w2
(assert (<= (+ (ite x_t3_p0_s1 1 0) (ite x_t3_p0_s1_out 1 0) (ite crew_s1_w2 (- 1) 0)) 0)) ; need_t3_p0_s1
(assert (or (not crew_s2_w2) x_t3_p0_s2 x_t3_p0_s2_out)) ; allow_s2_w2
(assert (<= (+ (ite x_t3_p0_s2 1 0) (ite x_t3_p0_s2_out 1 0) (ite crew_s2_w2 (- 1) 0)) 0)) ; need_t3_p0_s2
(assert (= (+ (ite crew_s1_w2 1 0) (ite crew_s2_w2 1 0) (* (- 1) workers)) (- 2))) ; count_workers
(assert (= (+ (ite x_t1_p0_s1 1 0) (ite x_t1_p0_s2 1 0) (ite x_t1_p0_s2_out 1 0)) 1)) ; once_t1
(assert (= (+ (ite way_t2_1 1 0) (ite way_t2_6_w1 1 0)) 1)) ; one_way_t2
(assert (= (+ (ite x_t2_p0_s1 1 0) (ite x_t2_p0_s2 1 0) (ite x_t2_p0_s2_out 1 0) (ite way_t2_1 (- 1) 0)) 0)) ; use_t2_p0
(assert (= (+ (ite x_t2_p1_s1 1 0) (ite x_t2_p1_s2 1 0) (ite x_t2_p1_s2_out 1 0) (ite x_t2_p1_s1_out 1 0) (ite way_t2_6_w1 (- 1) 0)) 0)) ; use_t2_p1
(assert (= (+ (ite x_t2_p2_s1 1 0) (ite x_t2_p2_s2 1 0) (ite x_t2_p2_s2_out 1 0) (ite way_t2_6_w1 (- 1) 0)) 0)) ; use_t2_p2
(assert (<= (+ (ite x_t2_p0_s1 1 0) (ite x_t2_p1_s1 1 0) (ite x_t2_p1_s1_out 1 0) (ite x_t2_p2_s1 1 0)) 1)) ; alone_t2_s1
(assert (<= (+ (ite x_t2_p0_s2 1 0) (ite x_t2_p0_s2_out 1 0) (ite x_t2_p1_s2 1 0) (ite x_t2_p1_s2_out 1 0) (ite x_t2_p2_s2 1 0) (ite x_t2_p2_s2_out 1 0)) 1)) ; alone_t2_s2
(assert (<= 0 (+ (ite x_t2_p1_s1 1 0) (ite x_t2_p1_s2 2 0) (ite x_t2_p1_s2_out 3 0) (ite x_t2_p1_s1_out 4 0) (ite x_t2_p2_s1 (- 1) 0) (ite x_t2_p2_s2 (- 2) 0) (ite x_t2_p2_s2_out (- 3) 0) (ite way_t2_6_w1 (- 1) 0)))) ; in_order_t2_p2_p1
(assert (= (+ (ite x_t3_p0_s1 1 0) (ite x_t3_p0_s2 1 0) (ite x_t3_p0_s2_out 1 0) (ite x_t3_p0_s1_out 1 0)) 1)) ; once_t3
(assert (= (+ (ite x_t4_p0_s2 1 0) (ite x_t4_p0_s2_out 1 0) (ite x_t4_p0_s1_out 1 0)) 1)) ; once_t4
(assert (<= (+ (ite x_t1_p0_s1 16 0) (ite x_t2_p0_s1 24 0) (ite x_t2_p1_s1 20 0) (ite x_t2_p1_s1_out 20 0) (ite x_t2_p2_s1 12 0) (ite x_t3_p0_s1 48 0) (ite x_t3_p0_s1_out 48 0) (ite x_t4_p0_s1_out 12 0) (ite crew_s1_w2 (- 40) 0)) 40)) ; load_s1
(assert (<= (+ (ite x_t1_p0_s2 16 0) (ite x_t1_p0_s2_out 16 0) (ite x_t2_p0_s2 24 0) (ite x_t2_p0_s2_out 24 0) (ite x_t2_p1_s2 20 0) (ite x_t2_p1_s2_out 20 0) (ite x_t2_p2_s2 12 0) (ite x_t2_p2_s2_out 12 0) (ite x_t3_p0_s2 48 0) (ite x_t3_p0_s2_out 48 0) (ite x_t4_p0_s2 12 0) (ite x_t4_p0_s2_out 12 0) (ite crew_s2_w2 (- 40) 0)) 40)) ; load_s2
(assert (<= (+ (ite way_t2_6_w1 8 0) (ite crew_s1_w2 (- 40) 0) (ite crew_s2_w2 (- 40) 0)) (- 20))) ; total_work
(assert (<= (+ (ite x_t3_p0_s1 11 0) (ite x_t3_p0_s1_out 11 0) (ite x_t1_p0_s1 4 0) (ite x_t2_p0_s1 6 0) (ite x_t2_p1_s1 5 0) (ite x_t2_p1_s1_out 5 0) (ite x_t2_p2_s1 3 0) (ite x_t4_p0_s1_out 3 0) (ite crew_s1_w2 (- 13) 0)) 12)) ; peak1_s1
(assert (<= (+ (ite x_t3_p0_s2 11 0) (ite x_t3_p0_s2_out 11 0) (ite x_t1_p0_s2 4 0) (ite x_t1_p0_s2_out 4 0) (ite x_t2_p0_s2 6 0) (ite x_t2_p0_s2_out 6 0) (ite x_t2_p1_s2 5 0) (ite x_t2_p1_s2_out 5 0) (ite x_t2_p2_s2 3 0) (ite x_t2_p2_s2_out 3 0) (ite x_t4_p0_s2 3 0) (ite x_t4_p0_s2_out 3 0) (ite crew_s2_w2 (- 13) 0)) 12)) ; peak1_s2
(assert (<= (+ (ite x_t3_p0_s1 15 0) (ite x_t3_p0_s1_out 15 0) (ite x_t1_p0_s1 4 0) (ite x_t2_p0_s1 6 0) (ite x_t2_p1_s1 5 0) (ite x_t2_p1_s1_out 5 0) (ite x_t2_p2_s1 3 0) (ite x_t4_p0_s1_out 3 0) (ite crew_s1_w2 (- 13) 0)) 12)) ; peak2_s1
(assert (<= (+ (ite x_t3_p0_s2 15 0) (ite x_t3_p0_s2_out 15 0) (ite x_t1_p0_s2 4 0) (ite x_t1_p0_s2_out 4 0) (ite x_t2_p0_s2 6 0) (ite x_t2_p0_s2_out 6 0) (ite x_t2_p1_s2 5 0) (ite x_t2_p1_s2_out 5 0) (ite x_t2_p2_s2 3 0) (ite x_t2_p2_s2_out 3 0) (ite x_t4_p0_s2 3 0) (ite x_t4_p0_s2_out 3 0) (ite crew_s2_w2 (- 13) 0)) 12)) ; peak2_s2
(assert (<= (+ (ite x_t1_p0_s1 2 0) (ite x_t2_p0_s1 1 0) (ite x_t2_p1_s1 1 0) (ite x_t2_p1_s1_out 1 0) (ite x_t2_p2_s1 1 0) (ite x_t3_p0_s1 2 0) (ite x_t3_p0_s1_out 2 0)) 4)) ; limit1_s1
(assert (<= (+ (ite x_t1_p0_s2 2 0) (ite x_t1_p0_s2_out 2 0) (ite x_t2_p0_s2 1 0) (ite x_t2_p0_s2_out 1 0) (ite x_t2_p1_s2 1 0) (ite x_t2_p1_s2_out 1 0) (ite x_t2_p2_s2 1 0) (ite x_t2_p2_s2_out 1 0) (ite x_t3_p0_s2 2 0) (ite x_t3_p0_s2_out 2 0)) 4)) ; limit1_s2
(assert (or (not limit2_k1_s1) (not limit2_k2_s1) (not limit2_k3_s1))) ; limit2_s1
(assert (or (not x_t1_p0_s1) limit2_k1_s1)) ; limit2_k1_s1_t1
(assert (<= (+ (ite x_t3_p0_s1 1 0) (ite x_t3_p0_s1_out 1 0) (ite limit2_k2_s1 (- 1) 0)) 0)) ; limit2_k2_s1_t3
(assert (<= (+ (ite x_t3_p0_s1 48 0) (ite x_t3_p0_s1_out 48 0) (ite limit2_k2_s1 (- 80) 0)) 0)) ; limit2_k2_s1_load
(assert (or (not x_t4_p0_s1_out) limit2_k3_s1)) ; limit2_k3_s1_t4
(assert (or (not limit2_k1_s2) (not limit2_k2_s2) (not limit2_k3_s2))) ; limit2_s2
(assert (<= (+ (ite x_t1_p0_s2 1 0) (ite x_t1_p0_s2_out 1 0) (ite limit2_k1_s2 (- 1) 0)) 0)) ; limit2_k1_s2_t1
(assert (<= (+ (ite x_t3_p0_s2 1 0) (ite x_t3_p0_s2_out 1 0) (ite limit2_k2_s2 (- 1) 0)) 0)) ; limit2_k2_s2_t3
(assert (<= (+ (ite x_t3_p0_s2 48 0) (ite x_t3_p0_s2_out 48 0) (ite limit2_k2_s2 (- 80) 0)) 0)) ; limit2_k2_s2_load
(assert (<= (+ (ite x_t4_p0_s2 1 0) (ite x_t4_p0_s2_out 1 0) (ite limit2_k3_s2 (- 1) 0)) 0)) ; limit2_k3_s2_t4
(assert (= (+ (ite x_t1_p0_s1 1 0) (ite x_t1_p0_s2 1 0) (ite x_t1_p0_s2_out 1 0)) 1)) ; together1
(assert (or (not x_t1_p0_s1) x_t4_p0_s1_out)) ; together1_t4_s1
(assert (<= (+ (ite x_t1_p0_s2 1 0) (ite x_t1_p0_s2_out 1 0) (ite x_t4_p0_s2 (- 1) 0) (ite x_t4_p0_s2_out (- 1) 0)) 0)) ; together1_t4_s2
(assert (or (not done_t1_s1) x_t1_p0_s1)) ; turns_done_t1_s1
(assert (or (not done_t1_s1) done_t1_s2)) ; stays_done_t1_s2
(assert (or (not done_t1_s2) done_t1_s1 x_t1_p0_s2)) ; turns_done_t1_s2
(assert (or done_t1_s2 x_t1_p0_s2_out)) ; turns_done_t1_s2_out
(assert (or (not x_t1_p0_s1) done_t1_s1)) ; from_t1_s1_0
(assert (<= (ite x_t1_p0_s1 1 0) 1)) ; until_t1_s1_0
(assert (or (not x_t1_p0_s2) done_t1_s2)) ; from_t1_s2_0
(assert (or (not x_t1_p0_s2) (not done_t1_s1))) ; until_t1_s2_0
(assert (or (not x_t1_p0_s2_out) (not done_t1_s2))) ; until_t1_s2_out_0
(assert (or (not done_t2_s1) x_t2_p0_s1 x_t2_p1_s1 x_t2_p2_s1)) ; turns_done_t2_s1
(assert (or (not done_t2_s1) done_t2_s2)) ; stays_done_t2_s2
(assert (or (not done_t2_s2) done_t2_s1 x_t2_p0_s2 x_t2_p1_s2 x_t2_p2_s2)) ; turns_done_t2_s2
(assert (or (not done_t2_s2) done_t2_s2_out)) ; stays_done_t2_s2_out
(assert (or (not done_t2_s2_out) done_t2_s2 x_t2_p0_s2_out x_t2_p1_s2_out x_t2_p2_s2_out)) ; turns_done_t2_s2_out
(assert (or done_t2_s2_out x_t2_p1_s1_out)) ; turns_done_t2_s1_out
(assert (or (not begun_t2_s1) x_t2_p0_s1 x_t2_p1_s1 x_t2_p2_s1)) ; turns_begun_t2_s1
(assert (or (not begun_t2_s1) begun_t2_s2)) ; stays_begun_t2_s2
(assert (or (not begun_t2_s2) begun_t2_s1 x_t2_p0_s2 x_t2_p1_s2 x_t2_p2_s2)) ; turns_begun_t2_s2
(assert (or (not begun_t2_s2) begun_t2_s2_out)) ; stays_begun_t2_s2_out
(assert (or (not begun_t2_s2_out) begun_t2_s2 x_t2_p0_s2_out x_t2_p1_s2_out x_t2_p2_s2_out)) ; turns_begun_t2_s2_out
(assert (or begun_t2_s2_out x_t2_p1_s1_out)) ; turns_begun_t2_s1_out
(assert (or (not x_t2_p0_s1) begun_t2_s1)) ; from_t2_s1_0
(assert (<= (ite x_t2_p0_s1 1 0) 1)) ; until_t2_s1_0
(assert (or (not x_t2_p1_s1) begun_t2_s1)) ; from_t2_s1_1
(assert (<= (ite x_t2_p1_s1 1 0) 1)) ; until_t2_s1_1
(assert (or (not x_t2_p2_s1) begun_t2_s1)) ; from_t2_s1_2
(assert (<= (ite x_t2_p2_s1 1 0) 1)) ; until_t2_s1_2
(assert (or (not x_t2_p0_s1) done_t2_s1)) ; whole_done_t2_s1
(assert (<= (ite x_t2_p0_s1 1 0) 1)) ; whole_begun_t2_s1
(assert (or (not x_t2_p0_s2) begun_t2_s2)) ; from_t2_s2_0
(assert (or (not x_t2_p0_s2) (not done_t2_s1))) ; until_t2_s2_0
(assert (or (not x_t2_p1_s2) begun_t2_s2)) ; from_t2_s2_1
(assert (or (not x_t2_p1_s2) (not done_t2_s1))) ; until_t2_s2_1
(assert (or (not x_t2_p2_s2) begun_t2_s2)) ; from_t2_s2_2
(assert (or (not x_t2_p2_s2) (not done_t2_s1))) ; until_t2_s2_2
(assert (or (not x_t2_p0_s2) done_t2_s2)) ; whole_done_t2_s2
(assert (or (not x_t2_p0_s2) (not begun_t2_s1))) ; whole_begun_t2_s2
(assert (or (not x_t2_p0_s2_out) begun_t2_s2_out)) ; from_t2_s2_out_0
(assert (or (not x_t2_p0_s2_out) (not done_t2_s2))) ; until_t2_s2_out_0
(assert (or (not x_t2_p1_s2_out) begun_t2_s2_out)) ; from_t2_s2_out_1
(assert (or (not x_t2_p1_s2_out) (not done_t2_s2))) ; until_t2_s2_out_1
(assert (or (not x_t2_p2_s2_out) begun_t2_s2_out)) ; from_t2_s2_out_2
(assert (or (not x_t2_p2_s2_out) (not done_t2_s2))) ; until_t2_s2_out_2
(assert (or (not x_t2_p0_s2_out) done_t2_s2_out)) ; whole_done_t2_s2_out
(assert (or (not x_t2_p0_s2_out) (not begun_t2_s2))) ; whole_begun_t2_s2_out
(assert (or (not x_t2_p1_s1_out) (not done_t2_s2_out))) ; until_t2_s1_out_0
(assert (<= (ite begun_t2_s2_out 1 0) 1)) ; whole_begun_t2_s1_out
(assert (or (not done_t3_s1) x_t3_p0_s1)) ; turns_done_t3_s1
(assert (or (not done_t3_s1) done_t3_s2)) ; stays_done_t3_s2
(assert (or (not done_t3_s2) done_t3_s1 x_t3_p0_s2)) ; turns_done_t3_s2
(assert (or (not done_t3_s2) done_t3_s2_out)) ; stays_done_t3_s2_out
(assert (or (not done_t3_s2_out) done_t3_s2 x_t3_p0_s2_out)) ; turns_done_t3_s2_out
(assert (or done_t3_s2_out x_t3_p0_s1_out)) ; turns_done_t3_s1_out
(assert (or (not x_t3_p0_s1) done_t3_s1)) ; from_t3_s1_0
(assert (<= (ite x_t3_p0_s1 1 0) 1)) ; until_t3_s1_0
(assert (or (not x_t3_p0_s2) done_t3_s2)) ; from_t3_s2_0
(assert (or (not x_t3_p0_s2) (not done_t3_s1))) ; until_t3_s2_0
(assert (or (not x_t3_p0_s2_out) done_t3_s2_out)) ; from_t3_s2_out_0
(assert (or (not x_t3_p0_s2_out) (not done_t3_s2))) ; until_t3_s2_out_0
(assert (or (not x_t3_p0_s1_out) (not done_t3_s2_out))) ; until_t3_s1_out_0
(assert (or (not done_t4_s2) x_t4_p0_s2)) ; turns_done_t4_s2
(assert (or (not done_t4_s2) done_t4_s2_out)) ; stays_done_t4_s2_out
(assert (or (not done_t4_s2_out) done_t4_s2 x_t4_p0_s2_out)) ; turns_done_t4_s2_out
(assert (or done_t4_s2_out x_t4_p0_s1_out)) ; turns_done_t4_s1_out
(assert (or (not x_t4_p0_s2) done_t4_s2)) ; from_t4_s2_0
(assert (<= (ite x_t4_p0_s2 1 0) 1)) ; until_t4_s2_0
(assert (or (not x_t4_p0_s2_out) done_t4_s2_out)) ; from_t4_s2_out_0
(assert (or (not x_t4_p0_s2_out) (not done_t4_s2))) ; until_t4_s2_out_0
(assert (or (not x_t4_p0_s1_out) (not done_t4_s2_out))) ; until_t4_s1_out_0
(assert (or (not begun_t2_s1) done_t1_s1)) ; order_t1_t2_s1
(assert (or (not begun_t2_s2) done_t1_s2)) ; order_t1_t2_s2
(assert (or (not done_t3_s1) done_t2_s1 way_t2_6_w1)) ; order_t2_t3_s1
(assert (or (not done_t3_s2) done_t2_s2 way_t2_6_w1)) ; order_t2_t3_s2
(assert (or (not done_t3_s2_out) done_t2_s2_out way_t2_6_w1)) ; order_t2_t3_s2_out
(assert (or (not done_t3_s1) begun_t2_s1)) ; start_t2_t3_s1
(assert (or (not done_t3_s2) begun_t2_s2)) ; start_t2_t3_s2
(assert (or (not done_t3_s2_out) begun_t2_s2_out)) ; start_t2_t3_s2_out
(assert (or (not done_t4_s2) done_t3_s2)) ; order_t3_t4_s2
(assert (or (not done_t4_s2_out) done_t3_s2_out)) ; order_t3_t4_s2_out
(assert (or (not done_t4_s2) done_t2_s2)) ; wait_t2_t4_s2
(assert (or (not done_t4_s2_out) done_t2_s2_out)) ; wait_t2_t4_s2_out
(assert (<= 1 spec_25787146270a)) ; has_spec_25787146270a
(check-sat)
; After unsat there is no model, and the solver will say so.
(get-model)
