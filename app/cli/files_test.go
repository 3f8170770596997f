package cli

import (
	"bytes"
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio/npz"
	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/study"
)

func wantSameSlopes(t *testing.T, got, want study.Result) {
	t.Helper()
	for method, summaries := range want.Summary {
		for objective, s := range summaries {
			if g := got.Summary[method][objective].Mean; !(math.Abs(g-s.Mean) <= 1e-9*(1+math.Abs(s.Mean))) || !got.Has(method) {
				t.Errorf("%s, %s: got %v, want %v", method, objective, g, s.Mean)
			}
		}
	}
}

func TestSavedTrajectoriesOpenToTheSameResult(t *testing.T) {
	for _, flags := range []string{
		"--L 40 --dx 0.5 --c 0.8 --seed 3 --window 5:30 --method harmonic,nilss", "--system lorenz63 --rho 35 --T 8",
		"--system duffing --T 60 --method harmonic-ls", "--system ginzburg-landau --method harmonic-ls",
		"--system lorenz96 --method harmonic-ls",
	} {
		dir := t.TempDir()
		want := decode[study.Result](t, "run --fields "+dir+"/run.npz "+flags)
		wantSameSlopes(t, decode[study.Result](t, "run --trajectory "+dir+"/run.npz"), want)
		if strings.Contains(flags, "landau") { // whose plots hold one field each
			continue
		}
		succeed(t, "figures --runs 1 --averaging 1000 --out "+dir+" "+flags)
		flags = strings.NewReplacer("--T 8", "", "--T 60", "").Replace(flags)
		wantSameSlopes(t, decode[study.Result](t, "run --trajectory "+must(filepath.Glob(dir + "/*fields-u.csv"))[0]+" "+flags), want)
	}
}

// spectralKS solves periodic KS on [0, 32π) by Fourier modes and an integrating factor. It returns
// 1024 nodes by 251 times.
func spectralKS() (u *mat.Dense, x, times []float64) {
	const nodes, h = 1024, 0.05
	fft, field := fourier.NewFFT(nodes), make([]float64, nodes)
	for i := range field {
		x = append(x, 32*math.Pi*float64(i+1)/nodes)
		field[i] = math.Cos(x[i]/16) * (1 + math.Sin(x[i]/16)) / nodes
	}
	v := fft.Coefficients(nil, field)
	// step returns e^(τ L) (v + τ N(w)), with N first carried back over the time lag.
	step := func(v, w []complex128, tau, lag float64) []complex128 {
		for i, value := range fft.Sequence(field, w) {
			field[i] = value * value / nodes
		}
		next := fft.Coefficients(nil, field)
		for m := range next {
			k := float64(m) / 16
			decay := func(time float64) complex128 { return cmplx.Exp(complex(time*(k*k-k*k*k*k), 0)) }
			next[m] = decay(tau)*v[m] + decay(tau-lag)*complex(0, -k*tau/2)*next[m]
		}
		return next
	}
	u = mat.NewDense(nodes, 251, nil)
	for n := -4000; n <= 2000; n++ {
		if n >= 0 && n%8 == 0 {
			u.SetCol(n/8, fft.Sequence(field, v))
			times = append(times, float64(n/8)*0.4)
		}
		v = step(v, step(v, v, h/2, 0), h, h/2)
	}
	return u, x, times
}

func TestPeriodicDataFromASpectralSolver(t *testing.T) {
	u, x, times := spectralKS()
	path := filepath.Join(t.TempDir(), "ks.npz")
	if err := npz.Write(path, map[string]any{"uu.npy": u, "x.npy": x, "tt.npy": times}); err != nil {
		t.Fatal(err)
	}
	result := decode[study.Result](t, "run --method harmonic-ls --trajectory "+path)
	r := result.Runs[0].Methods["harmonic-ls"]
	said := strings.Join(r.Warnings, " ")
	// The true slope on this grid is 5.2, and one trajectory of this length scatters by about 0.6.
	if result.Case.System != "ks-periodic" || math.Abs(result.Case.L-32*math.Pi) > 1e-6 || math.Abs(r.Sensitivity["u2"]-5.2) > 1.5 ||
		!strings.Contains(said, "coarsened by 4") || strings.Contains(said, "do not solve") {
		t.Errorf("%s, L = %g: got %v with %q", result.Case.System, result.Case.L, r.Sensitivity, said)
	}

	var text strings.Builder
	for j, time := range times {
		fmt.Fprint(&text, time)
		for i := 0; i < 1024; i += 4 {
			fmt.Fprint(&text, " ", u.At(i, j))
		}
		fmt.Fprintln(&text)
	}
	table := textFile(t, "ks.txt", text.String())
	wantSameSlopes(t, decode[study.Result](t, fmt.Sprint("run --method harmonic-ls --dx ", result.Case.Dx, " --trajectory ", table)), result)
}

func TestTheMemoryLimitHoldsWhileAFileIsRead(t *testing.T) {
	var text bytes.Buffer
	for i := range 1_500_000 {
		fmt.Fprintf(&text, "%d,1,2,3\n", i)
	}
	path := textFile(t, "long.csv", text.String())
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	status, _, stderr := call(t.Context(), "run --system lorenz63 --memory 32MiB --trajectory "+path)
	runtime.ReadMemStats(&after)
	if spent := after.TotalAlloc - before.TotalAlloc; status != 2 || !strings.Contains(stderr, "long.csv (19.9 MB) is too large") || spent > 32<<20 {
		t.Errorf("status %d, after allocating %d MiB: %s", status, spent>>20, stderr)
	}
}

func TestCSVTellsExcelItsEncoding(t *testing.T) {
	dir := t.TempDir()
	succeed(t, "figures --L 32 --T 20 --runs 2 --out "+dir)
	for _, name := range []string{dir + "/compare-fields-u.csv", dir + "/compare-seeds-u2.csv"} {
		if marked := bytes.HasPrefix(must(os.ReadFile(name)), []byte("\ufeff")); marked != strings.Contains(name, "u2") {
			t.Errorf("%s has a byte-order mark: %v", name, marked)
		}
	}
}
