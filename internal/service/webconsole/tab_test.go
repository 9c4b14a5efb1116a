package webconsole

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
)

// tab is a page in headless Chromium.
type tab struct {
	t   *testing.T
	ctx context.Context
}

// openBrowser also fails the test for any exception in the page, or breach of its security policy.
func openBrowser(t *testing.T) tab {
	t.Helper()
	var path string
	for _, name := range []string{"google-chrome", "chromium-browser", "chromium"} {
		if found, err := exec.LookPath(name); err == nil {
			path = found
		}
	}
	if path == "" && os.Getenv("CI") != "" {
		t.Fatal("chromium is not installed")
	} else if path == "" {
		t.Skip("chromium is not installed")
	}
	ctx, stopBrowser := chromedp.NewExecAllocator(context.Background(), append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path), chromedp.NoSandbox, chromedp.DisableGPU, chromedp.WindowSize(1280, 900), chromedp.WSURLReadTimeout(patience))...)
	ctx, closeTab := chromedp.NewContext(ctx)
	messages := chromedp.Console(ctx)
	var listening sync.WaitGroup
	listening.Go(func() {
		for m, err := range messages {
			if err == nil && (m.IsException() || m.Source == "security") {
				t.Errorf("%s:%d: %s", m.URL, m.Line+1, m.Text)
			}
		}
	})
	t.Cleanup(func() {
		closeTab()
		stopBrowser()
		listening.Wait()
	})
	return tab{t, ctx}
}

func (p tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	if err := chromedp.Do(ctx, steps...); err != nil {
		p.t.Fatal(err)
	}
}

func evaluate[T any](p tab, script string) T {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	return must(chromedp.Run(ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise)))(p.t)
}

// visit logs in as the client's role.
func (p tab) visit(c client, address string) {
	p.t.Helper()
	u := must(url.Parse(c.base + address))(p.t)
	u.User = url.UserPassword(string(c.role), testPolicy.Passwords()[c.role])
	p.do(chromedp.Navigate(u.String()))
}

// await waits until a script's value is true.
func (p tab) await(script string) {
	p.t.Helper()
	defer func() {
		if p.t.Failed() {
			p.t.Logf("the page says:\n%s", p.text("body"))
		}
	}()
	eventually(p.t, script, func() bool { return evaluate[bool](p, "Boolean("+script+")") })
}

func visible(selector string) string {
	return fmt.Sprintf("[...document.querySelectorAll(%q)].find(e => e.checkVisibility())", selector)
}

func (p tab) has(selector string) bool { return evaluate[bool](p, "Boolean("+visible(selector)+")") }

func (p tab) text(selector string) string {
	return evaluate[string](p, visible(selector)+"?.innerText ?? ''")
}

func (p tab) awaitText(selector, text string) {
	p.t.Helper()
	p.await(fmt.Sprintf("%s?.innerText.toLowerCase().includes(%q)", visible(selector), strings.ToLower(text)))
}

// click uses the mouse, so that what is covered or out of reach cannot be clicked.
func (p tab) click(selector string) {
	p.t.Helper()
	eventually(p.t, selector, func() bool { return p.clickIfThere(selector) })
}

func (p tab) clickIfThere(selector string) bool {
	p.t.Helper()
	at := evaluate[[]float64](p, `(e => {
		if (!e) return [];
		e.scrollIntoView({block: 'nearest'});
		const box = e.getBoundingClientRect();
		return [box.x + box.width / 2, box.y + box.height / 2];
	})(`+visible(selector)+`)`)
	if len(at) > 0 {
		p.do(chromedp.MouseClickXY(at[0], at[1]))
	}
	return len(at) > 0
}

// holdEnter sends what a keyboard does while the key stays down.
func (p tab) holdEnter() {
	p.t.Helper()
	must(chromedp.Call(p.ctx, input.DispatchKeyEvent, input.DispatchKeyEventParams{
		Type: "keyDown", Key: "Enter", Code: "Enter", Text: "\r", WindowsVirtualKeyCode: 13, AutoRepeat: new(true),
	}))(p.t)
}
