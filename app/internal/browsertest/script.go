//go:build !js

package browsertest

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/chromedp/chromedp"
)

const (
	evalTimeout  = 3 * time.Minute // long enough for a benchmark in one promise
	pollInterval = 25 * time.Millisecond
)

// Eval evaluates JavaScript in the tab, awaits the value if it is a promise, and
// decodes it as JSON into a T. Field names match whatever their case. A value of
// null or undefined is an error, lest it pass for a zero.
func Eval[T any](t *Tab, expression string) (T, error) {
	return evaluate[T](t.ctx, expression, evalTimeout)
}

// Run is Eval for code whose value does not matter.
func (t *Tab) Run(code string) error {
	ctx, cancel := context.WithTimeout(t.ctx, evalTimeout)
	defer cancel()
	if err := chromedp.Do(ctx, chromedp.Evaluate[chromedp.Void](code, chromedp.EvalAwaitPromise)); err != nil {
		return fmt.Errorf("running %.200s: %w", code, err)
	}
	return nil
}

func evaluate[T any](ctx context.Context, expression string, timeout time.Duration) (T, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	var value T
	text, err := chromedp.Run(ctx, chromedp.Evaluate[[]byte](expression, chromedp.EvalAwaitPromise))
	switch {
	case err != nil:
	case len(text) == 0 || string(text) == "null":
		err = errors.New("the value is null, undefined, or a number that JSON lacks")
	default:
		err = json.Unmarshal(text, &value)
	}
	if err != nil {
		return value, fmt.Errorf("evaluating %.200s: %w", expression, err)
	}
	return value, nil
}

// Wait waits until a JavaScript expression, or the promise that it gives, is
// truthy. One that throws counts as false. The error quotes the console.
func (t *Tab) Wait(condition string, timeout time.Duration) error {
	expression := "(async () => Boolean(await (" + condition + ")))()"
	var last error
	pause := pollInterval
	for deadline := time.Now().Add(timeout); time.Now().Before(deadline) && t.ctx.Err() == nil; time.Sleep(pause) {
		pause = min(pause*5/4, 6*pollInterval) // asking takes processor time from the page
		var holds bool
		if holds, last = evaluate[bool](t.ctx, expression, max(time.Until(deadline), time.Second)); holds {
			return nil
		}
	}
	details := t.Console()
	if last != nil {
		details = append(details, last.Error())
	}
	return fmt.Errorf("still false after %v: %s\n%s", timeout, condition, strings.Join(details, "\n"))
}
