package site

import (
	"strings"
	"testing"
)

func TestPagesBecomeOneFile(t *testing.T) {
	files, err := assembleWith(map[string]string{
		"docs/README.md": "# Manual\r\n\r\n## Learn\r\n\r\n- [One](one.md) is first.\r\n- [Inside](maintainers/two.md)\r\n",
		"docs/one.md":    "## The `long-step`, again?\n\n[a](#top) [b](README.md) [c](README.md#learn) [d](https://example.com/x.md) ![e](e.png)",
		"docs/e.png":     "picture",
	})
	must(t, err)
	help := string(files[helpFile])
	picture := mediaDir + fileSet{"": []byte("picture")}.hash() + ".png"
	for _, want := range []string{
		"Learn<one>", `id="README/learn"`, `id="one/the-long-step-again"`, `href="#one/top"`, `href="#README"`,
		`href="#README/learn"`, `href="https://example.com/x.md"`, `src="` + picture,
	} {
		if !strings.Contains(help, want) {
			t.Errorf("%s is not in\n%s", want, help)
		}
	}
	if index := string(files[IndexFile]); files[picture] == nil || !strings.HasSuffix(strings.TrimSpace(index), "[]") {
		t.Errorf("want the picture in the site, and nothing for a first visit to keep: %s", index)
	}
}

func TestAMissingPageOrPictureStopsTheBuild(t *testing.T) {
	for contents, want := range map[string]string{"- [One](one.md)": "docs/one.md", "![](e.png)": "there is no image"} {
		if _, err := assembleWith(map[string]string{"docs/README.md": contents}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", contents, err, want)
		}
	}
}
