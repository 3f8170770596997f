;; The kernels of package kernel in WebAssembly SIMD, which Go's compiler does
;; not emit. The site build assembles this file, and the page's shell links it
;; to the Go program's memory. Matrices are row-major float64. Addresses,
;; strides, widths and depths are in bytes, and no size is zero. Nothing here
;; checks bounds: ops.go does.
;;
;; (f64x2.relaxed_madd x y z) is x y + z, fused where the processor can. For
;; browsers without relaxed SIMD, the build also assembles it as two operations.
;; Double braces are a Go template, which package wat expands.
(module
  (import "go" "mem" (memory 0))

  ;; So many rows of C += alpha A B, in tiles of four columns that are held in registers:
  ;; left0 and right0 are the halves of a tile's first row, and so on. Six rows fill the
  ;; registers of an x86-64, and are a seventh faster than four.
  {{range $rows := list 6 4}}
  (func $strip{{$rows}}
    (param $c i32) (param $a i32) (param $b i32) (param $width i32) (param $depth i32)
    (param $cStride i32) (param $aStride i32) (param $bStride i32) (param $alpha f64)
    (local $j i32) (local $end i32) (local $at i32) (local $zero v128) (local $x v128) (local $left v128) (local $right v128)
    {{range $rows}} (local $a{{.}} i32) (local $left{{.}} v128) (local $right{{.}} v128) {{end}}
    (loop $tile
      {{range $rows}}
      (local.set $left{{.}} (local.get $zero)) (local.set $right{{.}} (local.get $zero))
      (local.set $a{{.}} (i32.add (local.get $a) (i32.mul (local.get $aStride) (i32.const {{.}}))))
      {{end}}
      (local.set $at (i32.add (local.get $b) (local.get $j)))
      ;; Four rows of B at a time, and then the rest one by one.
      {{range $count := list 4 1}}
      (local.set $end (i32.add (local.get $a) (i32.and (local.get $depth) (i32.const -{{bytes $count}}))))
      (if (i32.ne (local.get $a0) (local.get $end)) (then
        (loop $step
          {{range $k := $count}}
          (local.set $left (v128.load (local.get $at)))
          (local.set $right (v128.load offset=16 (local.get $at)))
          {{range $rows}}
          (local.set $x (v128.load64_splat offset={{bytes $k}} (local.get $a{{.}})))
          (local.set $left{{.}} (f64x2.relaxed_madd (local.get $x) (local.get $left) (local.get $left{{.}})))
          (local.set $right{{.}} (f64x2.relaxed_madd (local.get $x) (local.get $right) (local.get $right{{.}})))
          {{end}}
          (local.set $at (i32.add (local.get $at) (local.get $bStride)))
          {{end}}
          {{range $rows}} (local.set $a{{.}} (i32.add (local.get $a{{.}}) (i32.const {{bytes $count}}))) {{end}}
          (br_if $step (i32.ne (local.get $a0) (local.get $end))))))
      {{end}}
      (local.set $x (f64x2.splat (local.get $alpha)))
      (local.set $at (i32.add (local.get $c) (local.get $j)))
      {{range $rows}}
      (v128.store (local.get $at) (f64x2.relaxed_madd (local.get $x) (local.get $left{{.}}) (v128.load (local.get $at))))
      (v128.store offset=16 (local.get $at)
        (f64x2.relaxed_madd (local.get $x) (local.get $right{{.}}) (v128.load offset=16 (local.get $at))))
      (local.set $at (i32.add (local.get $at) (local.get $cStride)))
      {{end}}
      (local.set $j (i32.add (local.get $j) (i32.const 32)))
      (br_if $tile (i32.lt_u (local.get $j) (local.get $width)))))
  {{end}}

  ;; One row of C += alpha A B, eight columns at a time.
  (func $oneRow
    (param $c i32) (param $a i32) (param $b i32) (param $width i32) (param $depth i32)
    (param $bStride i32) (param $alpha f64)
    (local $j i32) (local $k i32) (local $at i32) (local $zero v128) (local $scale v128) (local $x v128)
    (local $s0 v128) (local $s1 v128) (local $s2 v128) (local $s3 v128)
    (local.set $scale (f64x2.splat (local.get $alpha)))
    (loop $tile
      (local.set $s0 (local.get $zero)) (local.set $s1 (local.get $zero))
      (local.set $s2 (local.get $zero)) (local.set $s3 (local.get $zero))
      (local.set $k (i32.const 0))
      (local.set $at (i32.add (local.get $b) (local.get $j)))
      (loop $step
        (local.set $x (v128.load64_splat (i32.add (local.get $a) (local.get $k))))
        (local.set $s0 (f64x2.relaxed_madd (local.get $x) (v128.load (local.get $at)) (local.get $s0)))
        (local.set $s1 (f64x2.relaxed_madd (local.get $x) (v128.load offset=16 (local.get $at)) (local.get $s1)))
        (local.set $s2 (f64x2.relaxed_madd (local.get $x) (v128.load offset=32 (local.get $at)) (local.get $s2)))
        (local.set $s3 (f64x2.relaxed_madd (local.get $x) (v128.load offset=48 (local.get $at)) (local.get $s3)))
        (local.set $at (i32.add (local.get $at) (local.get $bStride)))
        (local.set $k (i32.add (local.get $k) (i32.const 8)))
        (br_if $step (i32.lt_u (local.get $k) (local.get $depth))))
      (local.set $at (i32.add (local.get $c) (local.get $j)))
      (v128.store (local.get $at) (f64x2.add (v128.load (local.get $at)) (f64x2.mul (local.get $scale) (local.get $s0))))
      (v128.store offset=16 (local.get $at) (f64x2.add (v128.load offset=16 (local.get $at)) (f64x2.mul (local.get $scale) (local.get $s1))))
      (v128.store offset=32 (local.get $at) (f64x2.add (v128.load offset=32 (local.get $at)) (f64x2.mul (local.get $scale) (local.get $s2))))
      (v128.store offset=48 (local.get $at) (f64x2.add (v128.load offset=48 (local.get $at)) (f64x2.mul (local.get $scale) (local.get $s3))))
      (local.set $j (i32.add (local.get $j) (i32.const 64)))
      (br_if $tile (i32.lt_u (local.get $j) (local.get $width)))))

  ;; One row of C += alpha A B, where A has one column. That is too shallow for tiles.
  (func $shallowRow (param $c i32) (param $a i32) (param $b i32) (param $width i32) (param $alpha f64)
    (local $end i32) (local $x v128)
    (local.set $x (f64x2.splat (f64.mul (local.get $alpha) (f64.load (local.get $a)))))
    (local.set $end (i32.add (local.get $b) (local.get $width)))
    (loop $step
      {{range list 0 2 4 6}}
      (v128.store offset={{bytes .}} (local.get $c) (f64x2.relaxed_madd (local.get $x)
        (v128.load offset={{bytes .}} (local.get $b)) (v128.load offset={{bytes .}} (local.get $c))))
      {{end}}
      (local.set $c (i32.add (local.get $c) (i32.const 64)))
      (br_if $step (i32.ne (local.tee $b (i32.add (local.get $b) (i32.const 64))) (local.get $end)))))

  ;; C += alpha A B, where A has depth/8 columns and the width is padded.
  (func (export "mulAdd")
    (param $c i32) (param $a i32) (param $b i32) (param $rows i32) (param $width i32) (param $depth i32)
    (param $cStride i32) (param $aStride i32) (param $bStride i32) (param $alpha f64)
    (local $done i32)
    (loop $strip
      (block $taken
        (if (i32.eq (local.get $depth) (i32.const 8)) (then
          (local.set $done (i32.const 1))
          (call $shallowRow (local.get $c) (local.get $a) (local.get $b) (local.get $width) (local.get $alpha))
          (br $taken)))
        ;; Eight rows go as four and four, since single ones are slow.
        (local.set $done (select (i32.const 4) (local.get $rows) (i32.eq (local.get $rows) (i32.const 8))))
        {{range list 6 4}}
        (if (i32.ge_u (local.get $done) (i32.const {{.}})) (then
          (local.set $done (i32.const {{.}}))
          (call $strip{{.}} (local.get $c) (local.get $a) (local.get $b) (local.get $width) (local.get $depth)
            (local.get $cStride) (local.get $aStride) (local.get $bStride) (local.get $alpha))
          (br $taken)))
        {{end}}
        (local.set $done (i32.const 1))
        (call $oneRow (local.get $c) (local.get $a) (local.get $b) (local.get $width) (local.get $depth)
          (local.get $bStride) (local.get $alpha)))
      (local.set $c (i32.add (local.get $c) (i32.mul (local.get $done) (local.get $cStride))))
      (local.set $a (i32.add (local.get $a) (i32.mul (local.get $done) (local.get $aStride))))
      (br_if $strip (local.tee $rows (i32.sub (local.get $rows) (local.get $done))))))

  ;; y += alpha A x, one dot product a row. The width is padded.
  (func (export "mulVecAdd")
    (param $y i32) (param $a i32) (param $x i32) (param $rows i32) (param $width i32)
    (param $aStride i32) (param $alpha f64)
    (local $p i32) (local $q i32) (local $end i32) (local $zero v128)
    (local $s0 v128) (local $s1 v128) (local $s2 v128) (local $s3 v128)
    (local.set $end (i32.add (local.get $x) (local.get $width)))
    (loop $row
      (local.set $s0 (local.get $zero)) (local.set $s1 (local.get $zero))
      (local.set $s2 (local.get $zero)) (local.set $s3 (local.get $zero))
      (local.set $p (local.get $a))
      (local.set $q (local.get $x))
      (loop $step
        (local.set $s0 (f64x2.relaxed_madd (v128.load (local.get $p)) (v128.load (local.get $q)) (local.get $s0)))
        (local.set $s1 (f64x2.relaxed_madd (v128.load offset=16 (local.get $p)) (v128.load offset=16 (local.get $q)) (local.get $s1)))
        (local.set $s2 (f64x2.relaxed_madd (v128.load offset=32 (local.get $p)) (v128.load offset=32 (local.get $q)) (local.get $s2)))
        (local.set $s3 (f64x2.relaxed_madd (v128.load offset=48 (local.get $p)) (v128.load offset=48 (local.get $q)) (local.get $s3)))
        (local.set $p (i32.add (local.get $p) (i32.const 64)))
        (local.set $q (i32.add (local.get $q) (i32.const 64)))
        (br_if $step (i32.ne (local.get $q) (local.get $end))))
      (local.set $s0 (f64x2.add (f64x2.add (local.get $s0) (local.get $s1)) (f64x2.add (local.get $s2) (local.get $s3))))
      (f64.store (local.get $y) (f64.add (f64.load (local.get $y)) (f64.mul (local.get $alpha)
        (f64.add (f64x2.extract_lane 0 (local.get $s0)) (f64x2.extract_lane 1 (local.get $s0))))))
      (local.set $y (i32.add (local.get $y) (i32.const 8)))
      (local.set $a (i32.add (local.get $a) (local.get $aStride)))
      (br_if $row (local.tee $rows (i32.sub (local.get $rows) (i32.const 1))))))

  ;; C = alpha A + beta B, two columns at a time and then an odd last one.
  (func (export "combine")
    (param $c i32) (param $a i32) (param $b i32) (param $rows i32) (param $width i32)
    (param $cStride i32) (param $aStride i32) (param $bStride i32) (param $alpha f64) (param $beta f64)
    (local $j i32) (local $pairs i32) (local $at i32) (local $alphas v128) (local $betas v128)
    (local.set $alphas (f64x2.splat (local.get $alpha)))
    (local.set $betas (f64x2.splat (local.get $beta)))
    (local.set $pairs (i32.and (local.get $width) (i32.const -16)))
    (loop $row
      (local.set $j (i32.const 0))
      (if (local.get $pairs) (then
        (loop $pair
          (local.set $at (i32.add (local.get $c) (local.get $j)))
          (v128.store (local.get $at) (f64x2.add
            (f64x2.mul (local.get $alphas) (v128.load (i32.add (local.get $a) (local.get $j))))
            (f64x2.mul (local.get $betas) (v128.load (i32.add (local.get $b) (local.get $j))))))
          (local.set $j (i32.add (local.get $j) (i32.const 16)))
          (br_if $pair (i32.lt_u (local.get $j) (local.get $pairs))))))
      (if (i32.lt_u (local.get $j) (local.get $width)) (then
        (local.set $at (i32.add (local.get $c) (local.get $j)))
        (f64.store (local.get $at) (f64.add
          (f64.mul (local.get $alpha) (f64.load (i32.add (local.get $a) (local.get $j))))
          (f64.mul (local.get $beta) (f64.load (i32.add (local.get $b) (local.get $j))))))))
      (local.set $c (i32.add (local.get $c) (local.get $cStride)))
      (local.set $a (i32.add (local.get $a) (local.get $aStride)))
      (local.set $b (i32.add (local.get $b) (local.get $bStride)))
      (br_if $row (local.tee $rows (i32.sub (local.get $rows) (i32.const 1))))))

  ;; C += alpha A ∘ B, in the same order.
  (func (export "productAdd")
    (param $c i32) (param $a i32) (param $b i32) (param $rows i32) (param $width i32)
    (param $cStride i32) (param $aStride i32) (param $bStride i32) (param $alpha f64)
    (local $j i32) (local $pairs i32) (local $at i32) (local $alphas v128)
    (local.set $alphas (f64x2.splat (local.get $alpha)))
    (local.set $pairs (i32.and (local.get $width) (i32.const -16)))
    (loop $row
      (local.set $j (i32.const 0))
      (if (local.get $pairs) (then
        (loop $pair
          (local.set $at (i32.add (local.get $c) (local.get $j)))
          (v128.store (local.get $at) (f64x2.add
            (v128.load (local.get $at))
            (f64x2.mul (f64x2.mul (local.get $alphas) (v128.load (i32.add (local.get $a) (local.get $j))))
              (v128.load (i32.add (local.get $b) (local.get $j))))))
          (local.set $j (i32.add (local.get $j) (i32.const 16)))
          (br_if $pair (i32.lt_u (local.get $j) (local.get $pairs))))))
      (if (i32.lt_u (local.get $j) (local.get $width)) (then
        (local.set $at (i32.add (local.get $c) (local.get $j)))
        (f64.store (local.get $at) (f64.add
          (f64.load (local.get $at))
          (f64.mul (f64.mul (local.get $alpha) (f64.load (i32.add (local.get $a) (local.get $j))))
            (f64.load (i32.add (local.get $b) (local.get $j))))))))
      (local.set $c (i32.add (local.get $c) (local.get $cStride)))
      (local.set $a (i32.add (local.get $a) (local.get $aStride)))
      (local.set $b (i32.add (local.get $b) (local.get $bStride)))
      (br_if $row (local.tee $rows (i32.sub (local.get $rows) (i32.const 1))))))
)
