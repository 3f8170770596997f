//go:build js && wasm

// Package worker runs jobs in Web Workers: Serve is a worker's side, and Pool
// the page's.
//
// The page posts {request, file}, with a job.Request as JSON, or {cancel}. A
// worker takes one request at a time, and posts {progress} now and then, and at
// the end {reply}: a transferred buffer with a job.Reply as gob, or null if it
// was cancelled. The shell adds the size of its memory to each.
package worker

import (
	"bytes"
	"context"
	"encoding/gob"
	"encoding/json"
	"errors"
	"io"
	"syscall/js"
	"time"

	"example.com/shadowlab/app/internal/dom"
	"example.com/shadowlab/app/internal/job"
)

const (
	// listenEvery is how often a busy worker looks for a cancellation.
	listenEvery = 10 * time.Millisecond
	reportEvery = 150 * time.Millisecond
)

type server struct {
	// port is the shell's line to the page.
	port     js.Value
	executor job.Executor
	yield    func()
	// One encoder serves all replies, so that gob describes each type once.
	encoded bytes.Buffer
	encoder *gob.Encoder
}

// Serve answers the page's requests, and never returns.
func Serve() {
	s := &server{port: dom.Window.Get("shadowlabPort"), yield: dom.NewYield()}
	s.encoder = gob.NewEncoder(&s.encoded)
	cancel := func() {}
	s.port.Call("listen", dom.Func(func(message js.Value) {
		if cancel(); message.Get("request").Truthy() {
			ctx, stop := context.WithCancel(context.Background())
			cancel = stop
			go s.answer(ctx, message)
		}
	}))
	select {}
}

func (s *server) answer(ctx context.Context, message js.Value) {
	var request job.Request
	if err := json.Unmarshal([]byte(message.Get("request").String()), &request); err != nil {
		s.post(&job.Reply{Error: "the worker could not read its request: " + err.Error()})
		return
	}
	file := func() (io.Reader, string) {
		blob := message.Get("file")
		return io.NewSectionReader(blobReader{blob}, 0, int64(blob.Get("size").Float())), blob.Get("name").String()
	}
	listened, reported := time.Now(), time.Now()
	reply := s.executor.Do(ctx, request, file, func(fraction float64) {
		if time.Since(listened) < listenEvery {
			return
		}
		s.yield()
		if listened = time.Now(); listened.Sub(reported) >= reportEvery {
			reported = listened
			s.port.Call("post", dom.Object{"progress": fraction})
		}
	})
	if ctx.Err() != nil {
		s.port.Call("post", dom.Object{"reply": nil})
		return
	}
	s.post(reply)
}

func (s *server) post(reply *job.Reply) {
	if err := s.encoder.Encode(reply); err != nil {
		panic(err) // the stream is spoilt; the page replaces a worker that dies
	}
	buffer := dom.FromBytes(s.encoded.Bytes()).Get("buffer")
	s.encoded.Reset()
	s.port.Call("post", dom.Object{"reply": buffer}, []any{buffer})
}

// blobReader reads a File a piece at a time, so that a large one is never held whole.
type blobReader struct{ blob js.Value }

func (r blobReader) ReadAt(p []byte, offset int64) (n int, err error) {
	buffer, err := dom.Await(r.blob.Call("slice", offset, offset+int64(len(p))).Call("arrayBuffer"))
	if err != nil {
		return 0, errors.New("it was moved or changed after it was opened; open it again")
	}
	if n = js.CopyBytesToGo(p, dom.Window.Get("Uint8Array").New(buffer)); n < len(p) {
		return n, io.EOF
	}
	return n, nil
}
