package study_test

import (
	"context"
	"fmt"
	"log"

	"example.com/shadowlab/core/study"
	"example.com/shadowlab/core/system"
)

// The Kuramoto–Sivashinsky equation, u_t = −(u + c) u_x − u_xx − u_xxxx. This is
//
//	shadowlab run --c 0.8 --runs 9 --method harmonic
func ExampleKS() {
	c := study.KS()
	c.Methods, c.Runs = []string{"harmonic"}, 9
	if err := c.Set("c", "0.8"); err != nil {
		log.Fatal(err)
	}
	result, err := study.Run(context.Background(), c)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("du/dc = %.1f\n", result.Summary["harmonic"]["u"].Median)
	// Output: du/dc = -1.0
}

// The Lorenz system, by two shadowing methods.
func ExampleLorenz63() {
	c := study.Lorenz63()
	c.Methods, c.Runs = []string{"harmonic", "nilss"}, 5
	result, err := study.Run(context.Background(), c)
	if err != nil {
		log.Fatal(err)
	}
	for _, method := range c.Methods {
		fmt.Printf("%s: dz/drho = %.1f\n", method, result.Summary[method]["z"].Median)
	}
	// Output:
	// harmonic: dz/drho = 1.0
	// nilss: dz/drho = 1.0
}

// The Hopf normal form has a limit cycle with r² = μ, so d⟨r²⟩/dμ is 1.
func ExampleFor() {
	hopf, err := system.Define(system.ODE{
		Start:      []float64{1, 0},
		Parameters: []system.Parameter{{Name: "mu", Value: 0.5}},
		RHS: func(dst, u, p []float64) {
			growth := p[0] - u[0]*u[0] - u[1]*u[1]
			dst[0], dst[1] = growth*u[0]-u[1], growth*u[1]+u[0]
		},
		Objectives: []system.Objective{
			{Name: "r2", Value: func(u, _ []float64) float64 { return u[0]*u[0] + u[1]*u[1] }},
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	result, err := study.Run(context.Background(), study.For(hopf))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", result.Summary["harmonic"]["r2"].Median)
	// Output: 1.00
}

// A session answers several questions about one trajectory, and factors once.
func ExampleOpen() {
	ctx := context.Background()
	session, err := study.Open(ctx, study.KS())
	if err != nil {
		log.Fatal(err)
	}
	result, err := session.Solve(ctx, "harmonic")
	if err != nil {
		log.Fatal(err)
	}
	adjoint, err := session.Adjoint(ctx, "harmonic", "u")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Fields.V.Dims())
	fmt.Printf("tangent %.4f, adjoint %.4f\n", result.Sensitivity["u"], adjoint.Gradient["c"])
	// Output:
	// 200 127
	// tangent -0.9810, adjoint -0.9810
}
