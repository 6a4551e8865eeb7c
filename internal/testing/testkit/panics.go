package testkit

// Panics checks that f panics with exactly the string want.
func Panics(t TB, want string, f func()) {
	t.Helper()
	var got any
	Run(t, func() {
		defer func() { got = recover() }()
		f()
	})
	if got != want {
		t.Errorf("panicked with %#v, want %q", got, want)
	}
}
