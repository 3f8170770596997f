(module
  (import "go" "mem" (memory 0))
  ;; The factor is the last of as many parameters as a kernel function may have.
  (func (export "scale") (param $x i32) (param $offset i32) (param i32) (param i32) (param i32) (param i32) (param i32) (param i32) (param i32) (param $factor f64)
    (local.set $x (i32.add (local.get $x) (local.get $offset)))
    (f64.store (local.get $x)
      (f64x2.extract_lane 0 (f64x2.mul (v128.load64_zero (local.get $x)) (f64x2.splat (local.get $factor)))))))
