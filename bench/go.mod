module github.com/kernsync/kernsync/bench

go 1.26.0

require (
	github.com/kernsync/kernsync v0.0.0
	github.com/sasha-s/go-deadlock v0.3.9
)

require github.com/petermattis/goid v0.0.0-20250813065127-a731cc31b4fe // indirect

require (
	github.com/puzpuzpuz/xsync/v4 v4.5.1
	github.com/smallnest/ringbuffer v0.2.1
	golang.org/x/sys v0.51.0 // indirect
)

replace github.com/kernsync/kernsync => ../
