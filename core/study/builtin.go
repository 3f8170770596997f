package study

// KS returns the case of Kantarakias and Papadakis: the Kuramoto–Sivashinsky
// equation with L = 128, c = 0.5, T = 100 and q = 30.
func KS() Case { return named("ks").newCase() }

// Lorenz63 returns the default case of the Lorenz system.
func Lorenz63() Case { return named("lorenz63").newCase() }
