package scenario

import "github.com/kernsync/kernsync/stress/internal/torture"

// A link carries bytes one at a time, and makes both sides wait.
type link interface {
	put(w *torture.Worker, b byte) error
	take(w *torture.Worker) (byte, error)
	Close() error
}

// linkSize is the capacity of a link that has one.
const linkSize = 2

// wakeUps passes bytes back and forth over two links. Neither player can go on
// without the other, so no later call makes up for a lost wake-up, and it is a
// hang. Over empty links the takers wait, and over full ones the putters.
func wakeUps(unbounded bool, newLink func(*torture.Worker) link) torture.Setup {
	return func(t *torture.Trial) {
		t.Go(t.Workers()/2, func(w *torture.Worker) {
			for w.Running() {
				backlog := 0
				if !unbounded && w.OneIn(2) {
					backlog = linkSize
				}
				rally(w, backlog, newLink(w), newLink(w))
			}
		})
	}
}

func rally(w *torture.Worker, backlog int, there, back link) {
	const strokes = 200 // few, since a rally runs on after its slice is over
	put := func(w *torture.Worker, l link, i int) {
		if err := l.put(w, byte(i)); err != nil {
			w.Fatalf("byte %d was refused: %v", i, err)
		}
	}
	take := func(w *torture.Worker, l link, i int) {
		if got, err := l.take(w); got != byte(i) || err != nil {
			w.Fatalf("byte %d arrived as %d, %v; want %d", i, got, err, byte(i))
		}
	}
	player := func(stroke func(w *torture.Worker, i int)) func(*torture.Worker) {
		return func(w *torture.Worker) {
			i := 0
			defer func() {
				if i < strokes { // it failed, and the other would wait for ever
					there.Close()
					back.Close()
				}
			}()
			for ; i < strokes; i++ {
				w.Dawdle()
				stroke(w, i)
				w.Did(1)
			}
		}
	}
	for i := range backlog {
		put(w, there, i)
		put(w, back, i)
	}
	w.Together(
		player(func(w *torture.Worker, i int) { put(w, there, backlog+i); take(w, back, i) }),
		player(func(w *torture.Worker, i int) { take(w, there, i); put(w, back, backlog+i) }))
}
