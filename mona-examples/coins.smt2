; The coin problem of coins.mona in SMT-LIB, for coins of 23 and 31. The answer is 23 * 31 - 23 - 31 = 659.

(set-logic LIA)
(declare-const largest Int)

(define-fun payable ((amount Int)) Bool
  (exists ((i Int) (j Int)) (and (>= i 0) (>= j 0) (= amount (+ (* 23 i) (* 31 j))))))

(assert (not (payable largest)))
(assert (forall ((amount Int)) (=> (> amount largest) (payable amount))))
(check-sat)
(get-value (largest))
