; "Rear axle": tdalbpc, formulation paper.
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
(declare-fun x_t2_p0_s1 () Bool)
(declare-fun x_t2_p0_s2 () Bool)
(declare-fun x_t2_p0_s3 () Bool)
(declare-fun x_t2_p0_s4 () Bool)
(declare-fun x_t2_p1_s1 () Bool)
(declare-fun x_t2_p1_s2 () Bool)
(declare-fun x_t2_p1_s3 () Bool)
(declare-fun x_t2_p1_s4 () Bool)
(declare-fun x_t2_p2_s1 () Bool)
(declare-fun x_t2_p2_s2 () Bool)
(declare-fun x_t2_p2_s3 () Bool)
(declare-fun x_t2_p2_s4 () Bool)
(declare-fun x_t2_p3_s1 () Bool)
(declare-fun x_t2_p3_s2 () Bool)
(declare-fun x_t2_p3_s3 () Bool)
(declare-fun x_t2_p3_s4 () Bool)
(declare-fun x_t2_p4_s1 () Bool)
(declare-fun x_t2_p4_s2 () Bool)
(declare-fun x_t2_p4_s3 () Bool)
(declare-fun x_t2_p4_s4 () Bool)
(declare-fun x_t3_p0_s3 () Bool)
(declare-fun x_t3_p0_s4 () Bool)
(declare-fun way_t2_1 () Bool)
(declare-fun way_t2_12 () Bool)
(declare-fun way_t2_c () Bool)
(assert (and (<= 1 spec_12a9996e1ec5) (<= spec_12a9996e1ec5 1))) ; spec_12a9996e1ec5
(assert (and (<= 1 stations) (<= stations 4))) ; stations
(assert (= (+ (ite x_t3_p0_s3 3 0) (ite x_t3_p0_s4 4 0) (* (- 1) stations)) 0)) ; c3
(assert (= (+ (ite x_t1_p0_s1 1 0) (ite x_t1_p0_s2 1 0)) 1)) ; c4_t1
(assert (= (+ (ite x_t2_p0_s1 8 0) (ite x_t2_p0_s2 8 0) (ite x_t2_p0_s3 8 0) (ite x_t2_p0_s4 8 0) (ite x_t2_p1_s1 6 0) (ite x_t2_p1_s2 6 0) (ite x_t2_p1_s3 6 0) (ite x_t2_p1_s4 6 0) (ite x_t2_p2_s1 4 0) (ite x_t2_p2_s2 4 0) (ite x_t2_p2_s3 4 0) (ite x_t2_p2_s4 4 0) (ite x_t2_p3_s1 4 0) (ite x_t2_p3_s2 4 0) (ite x_t2_p3_s3 4 0) (ite x_t2_p3_s4 4 0) (ite x_t2_p4_s1 2 0) (ite x_t2_p4_s2 2 0) (ite x_t2_p4_s3 2 0) (ite x_t2_p4_s4 2 0)) 8)) ; c5_t2
(assert (<= (+ (ite x_t2_p0_s1 1 0) (ite x_t2_p1_s1 1 0) (ite x_t2_p2_s1 1 0) (ite x_t2_p3_s1 1 0) (ite x_t2_p4_s1 1 0)) 1)) ; c6_t2_s1
(assert (<= (+ (ite x_t2_p0_s2 1 0) (ite x_t2_p1_s2 1 0) (ite x_t2_p2_s2 1 0) (ite x_t2_p3_s2 1 0) (ite x_t2_p4_s2 1 0)) 1)) ; c6_t2_s2
(assert (<= (+ (ite x_t2_p0_s3 1 0) (ite x_t2_p1_s3 1 0) (ite x_t2_p2_s3 1 0) (ite x_t2_p3_s3 1 0) (ite x_t2_p4_s3 1 0)) 1)) ; c6_t2_s3
(assert (<= (+ (ite x_t2_p0_s4 1 0) (ite x_t2_p1_s4 1 0) (ite x_t2_p2_s4 1 0) (ite x_t2_p3_s4 1 0) (ite x_t2_p4_s4 1 0)) 1)) ; c6_t2_s4
(assert (= (+ (ite way_t2_1 1 0) (ite way_t2_12 1 0) (ite way_t2_c 1 0)) 1)) ; one_way_t2
(assert (= (+ (ite x_t2_p0_s1 1 0) (ite x_t2_p0_s2 1 0) (ite x_t2_p0_s3 1 0) (ite x_t2_p0_s4 1 0) (ite way_t2_1 (- 1) 0)) 0)) ; once_t2_p0
(assert (= (+ (ite x_t2_p1_s1 1 0) (ite x_t2_p1_s2 1 0) (ite x_t2_p1_s3 1 0) (ite x_t2_p1_s4 1 0) (ite way_t2_12 (- 1) 0)) 0)) ; once_t2_p1
(assert (= (+ (ite x_t2_p2_s1 1 0) (ite x_t2_p2_s2 1 0) (ite x_t2_p2_s3 1 0) (ite x_t2_p2_s4 1 0) (ite way_t2_c (- 1) 0)) 0)) ; once_t2_p2
(assert (= (+ (ite x_t2_p3_s1 1 0) (ite x_t2_p3_s2 1 0) (ite x_t2_p3_s3 1 0) (ite x_t2_p3_s4 1 0) (ite way_t2_c (- 1) 0)) 0)) ; once_t2_p3
(assert (= (+ (ite x_t2_p4_s1 1 0) (ite x_t2_p4_s2 1 0) (ite x_t2_p4_s3 1 0) (ite x_t2_p4_s4 1 0) (ite way_t2_12 (- 1) 0)) 0)) ; once_t2_p4
(assert (= (+ (ite x_t3_p0_s3 1 0) (ite x_t3_p0_s4 1 0)) 1)) ; c4_t3
(assert (<= (+ (ite x_t1_p0_s1 6 0) (ite x_t2_p0_s1 8 0) (ite x_t2_p1_s1 7 0) (ite x_t2_p2_s1 5 0) (ite x_t2_p3_s1 5 0) (ite x_t2_p4_s1 3 0)) 10)) ; c7_s1
(assert (<= (+ (ite x_t1_p0_s2 6 0) (ite x_t2_p0_s2 8 0) (ite x_t2_p1_s2 7 0) (ite x_t2_p2_s2 5 0) (ite x_t2_p3_s2 5 0) (ite x_t2_p4_s2 3 0)) 10)) ; c7_s2
(assert (<= (+ (ite x_t2_p0_s3 8 0) (ite x_t2_p1_s3 7 0) (ite x_t2_p2_s3 5 0) (ite x_t2_p3_s3 5 0) (ite x_t2_p4_s3 3 0) (ite x_t3_p0_s3 7 0)) 10)) ; c7_s3
(assert (<= (+ (ite x_t2_p0_s4 8 0) (ite x_t2_p1_s4 7 0) (ite x_t2_p2_s4 5 0) (ite x_t2_p3_s4 5 0) (ite x_t2_p4_s4 3 0) (ite x_t3_p0_s4 7 0)) 10)) ; c7_s4
(assert (<= (+ (ite x_t1_p0_s1 1 0) (ite x_t1_p0_s2 2 0) (ite x_t2_p0_s1 3 0) (ite x_t2_p0_s2 2 0) (ite x_t2_p0_s3 1 0)) 4)) ; c9_t1_p0_t2_p0
(assert (<= (+ (ite x_t1_p0_s1 1 0) (ite x_t1_p0_s2 2 0) (ite x_t2_p1_s1 3 0) (ite x_t2_p1_s2 2 0) (ite x_t2_p1_s3 1 0)) 4)) ; c9_t1_p0_t2_p1
(assert (<= (+ (ite x_t1_p0_s1 1 0) (ite x_t1_p0_s2 2 0) (ite x_t2_p2_s1 3 0) (ite x_t2_p2_s2 2 0) (ite x_t2_p2_s3 1 0)) 4)) ; c9_t1_p0_t2_p2
(assert (<= (+ (ite x_t1_p0_s1 1 0) (ite x_t1_p0_s2 2 0) (ite x_t2_p3_s1 3 0) (ite x_t2_p3_s2 2 0) (ite x_t2_p3_s3 1 0)) 4)) ; c9_t1_p0_t2_p3
(assert (<= (+ (ite x_t1_p0_s1 1 0) (ite x_t1_p0_s2 2 0) (ite x_t2_p4_s1 3 0) (ite x_t2_p4_s2 2 0) (ite x_t2_p4_s3 1 0)) 4)) ; c9_t1_p0_t2_p4
(assert (<= (+ (ite x_t2_p0_s1 5 0) (ite x_t2_p0_s2 6 0) (ite x_t2_p0_s3 7 0) (ite x_t2_p0_s4 8 0) (ite x_t3_p0_s3 (- 3) 0) (ite x_t3_p0_s4 (- 4) 0)) 4)) ; c10_t2_p0_t3_p0
(assert (<= (+ (ite x_t2_p1_s1 5 0) (ite x_t2_p1_s2 6 0) (ite x_t2_p1_s3 7 0) (ite x_t2_p1_s4 8 0) (ite x_t3_p0_s3 (- 3) 0) (ite x_t3_p0_s4 (- 4) 0)) 4)) ; c10_t2_p1_t3_p0
(assert (<= (+ (ite x_t2_p2_s1 5 0) (ite x_t2_p2_s2 6 0) (ite x_t2_p2_s3 7 0) (ite x_t2_p2_s4 8 0) (ite x_t3_p0_s3 (- 3) 0) (ite x_t3_p0_s4 (- 4) 0)) 4)) ; c10_t2_p2_t3_p0
(assert (<= (+ (ite x_t2_p3_s1 5 0) (ite x_t2_p3_s2 6 0) (ite x_t2_p3_s3 7 0) (ite x_t2_p3_s4 8 0) (ite x_t3_p0_s3 (- 3) 0) (ite x_t3_p0_s4 (- 4) 0)) 4)) ; c10_t2_p3_t3_p0
(assert (<= (+ (ite x_t2_p4_s1 5 0) (ite x_t2_p4_s2 6 0) (ite x_t2_p4_s3 7 0) (ite x_t2_p4_s4 8 0) (ite x_t3_p0_s3 (- 3) 0) (ite x_t3_p0_s4 (- 4) 0)) 4)) ; c10_t2_p4_t3_p0
(assert (<= 1 spec_12a9996e1ec5)) ; has_spec_12a9996e1ec5
(check-sat)
; After unsat there is no model, and the solver will say so.
(get-model)
