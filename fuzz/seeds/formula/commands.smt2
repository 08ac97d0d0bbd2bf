(set-logic LIA) (set-option :print-success true) (define-sort N () Int) (declare-const x N) (declare-fun |b| () Bool)
(define-fun f ((n Int)) Int (ite (distinct n 0 x) (abs (- n)) (div (* 3 n) 2))) (push 1) (assert false) (pop 1)
(assert (! (forall ((y Int)) (exists ((c Bool)) (let ((z (mod y 4))) (=> (xor b c) (or (<= 0 z (f x)) ((_ divisible 3) y)))))) :named n))
(assert (and (not n) (= (+ x 18446744073709551616) (- 5)))) (echo "a") (check-sat) (reset-assertions) (assert (> x 1)) (exit)
