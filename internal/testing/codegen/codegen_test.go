package codegen

import (
	"go/build"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// An expectation gives, for each build, a regular expression that all of a
// function's events must match, or "" to leave that build unchecked. Every call
// is an event, so an expression with none asserts that the callee was inlined.
type expectation struct {
	function                string
	inline, asmstore, arm64 string
}

const (
	nothing  = "()"
	x86Load  = "(acquire|load)"       // one instruction, told apart only by the line it is credited to
	getSlot  = "slot-load slot-store" // the store clears it
	copies   = "(call:copy(In|Out)|call:memmove call:memmove)"
	advances = " call:Advance"
	wakes    = " call:unlockSlow call:gopanic"
	awaits   = " call:await call:whyNoItem call:typeAssert"
	rereads  = "acquire call:awaitWriter (copy )+call:loadPinned"
	clears   = `(call:clear|call:memclr\w+ call:memclr\w+)`
)

const countsPerP = "call:procPin (acquire )+call:repin (acquire |slot-load )+barrier (slot-store )?call:procUnpin"

var expectations = []expectation{
	// Each assembly routine is the kernel's instruction and no more.
	{"amd64.SmpMb", `LOCK ADDL \$0x0, -0x4\(SP\)`, "", ""},
	{"amd64.SmpRmb", "", nothing, ""},
	{"amd64.SmpWmb", "", nothing, ""},
	{"amd64.Mb", "MFENCE", "", ""},
	{"amd64.Rmb", "LFENCE", "", ""},
	{"amd64.Wmb", "SFENCE", "", ""},
	{"amd64.CPURelax", "PAUSE", "", ""},
	{"arm64.SmpMb", "", "", `DMB \$11`},  // ISH
	{"arm64.SmpRmb", "", "", `DMB \$9`},  // ISHLD
	{"arm64.SmpWmb", "", "", `DMB \$10`}, // ISHST
	{"arm64.Mb", "", "", `DSB \$15`},     // SY
	{"arm64.Rmb", "", "", `DSB \$13`},    // LD
	{"arm64.Wmb", "", "", `DSB \$14`},    // ST
	{"arm64.CPURelax", "", "", "YIELD"},

	// Package arch reaches the right routine.
	{"main.smpMb", "call:SmpMb", "call:SmpMb", "call:SmpMb"},
	{"main.smpRmb", "barrier", "call:SmpRmb", "call:SmpRmb"},
	{"main.smpWmb", "barrier", "call:SmpWmb", "call:SmpWmb"},
	{"main.mb", "call:Mb", "call:Mb", "call:Mb"},
	{"main.rmb", "call:Rmb", "call:Rmb", "call:Rmb"},
	{"main.wmb", "call:Wmb", "call:Wmb", "call:Wmb"},
	{"main.cpuRelax", "call:CPURelax", "call:CPURelax", "call:CPURelax"},

	// The compiler neither merges nor moves accesses across a barrier or a cell.
	{"main.storesAcrossBarrier", "store barrier store", "store call:SmpRmb store", "store call:Barrier store"},
	{"main.storesAcrossSmpWmb", "store barrier store", "store call:SmpWmb store", "store call:SmpWmb store"},
	{"main.storesAcrossLightMb", "store acquire locked store", "store acquire locked store", "store acquire call:SmpMb store"},
	{"main.loadsAcrossBarrier", "load barrier load", "load call:SmpRmb load", "load call:Barrier load"},
	{"main.loadsAcrossSmpRmb", "load barrier load", "load call:SmpRmb load", "load call:SmpRmb load"},
	{"main.release32", "store barrier release store", "store call:Store32 store", "store release store"},
	{"main.release64", "store barrier release store", "store call:Store64 store", "store release store"},
	{"main.releasePointer", "store barrier write-barrier release store", "store call:StorePointer store", "store call:StorePointer store"},
	{"main.writeTwice", "barrier release barrier release", "call:Store32 call:Store32", "release release"},
	{"main.acquire32", "load acquire load", "load acquire load", "load acquire load"},
	{"main.readTwice", x86Load + " " + x86Load, x86Load + " " + x86Load, "acquire acquire"},
	{"main.storeForever", "barrier release", "call:Store32", "release"},
	// The limit that package arch documents: before for {} the inline store is dropped.
	{"main.storeThenSpin", nothing, "call:Store32", "release"},

	// Put and Get inline, and touch the slot between the two counters. Put's call is for prefetching.
	{"main.put", "acquire slot-store barrier release" + advances, "acquire call:put" + advances, "acquire slot-store release" + advances},
	{"stranger.Put", "acquire slot-store barrier release" + advances, "", "acquire slot-store release" + advances},
	{"main.get", "acquire " + getSlot + " barrier release", "acquire call:get", "acquire " + getSlot + " release"},
	{"stranger.Get", "acquire " + getSlot + " barrier release", "", "acquire " + getSlot + " release"},
	{"main.putPointer", "acquire slot-load write-barrier slot-store barrier release" + advances, "", "acquire slot-load write-barrier slot-store release" + advances},
	{"main.getPointer", "acquire (slot-\\w+ |write-barrier )+barrier release", "", "acquire (slot-\\w+ |write-barrier )+release"},

	// So do Send and Recv, with the looks for a sleeper or a Close after the counter.
	{"main.send", "acquire slot-store barrier release acquire locked acquire acquire call:commit call:sendSlow", "", "acquire slot-store release call:Unattended acquire call:commit call:sendSlow"},
	{"main.recv", getSlot + " barrier release acquire locked acquire call:Notify" + awaits, "", "acquire " + getSlot + " release call:Unattended call:Notify" + awaits},
	{"kfifo.(*Fifo[go.shape.int]).put", "", "slot-store call:Store32", ""},
	{"kfifo.(*Fifo[go.shape.int]).get", "", getSlot + " call:Store32", ""},

	// The bulk calls keep the same order.
	{"kfifo.(*Fifo[go.shape.int]).In", "acquire " + copies + " call:publish", "", "acquire " + copies + " call:publish"},
	{"kfifo.(*Fifo[go.shape.int]).publish", `barrier release call:\S+`, "", `release call:\S+`},
	{"kfifo.(*Fifo[go.shape.int]).OutPeek", "acquire " + copies, "", "acquire " + copies},
	{"kfifo.(*Fifo[go.shape.int]).Out", "call:OutPeek call:consume", "", "call:OutPeek call:consume"},
	{"kfifo.(*Fifo[go.shape.int]).consume", clears + " barrier release", "", clears + " release"},

	// The spinlocks inline, with at most one atomic instruction before the slow path. The one in
	// spinUnlock is LightMb's, which it skips under membarrier.
	{"main.spinLock", "call:LineForWrite acquire acquire locked call:LockSlow", "call:LineForWrite acquire acquire locked call:LockSlow", "call:LineForWrite acquire acquire call:LockSlow"},
	{"main.spinUnlock", "acquire barrier release acquire acquire locked acquire" + wakes, "acquire call:Store32 acquire acquire locked acquire" + wakes, "acquire release acquire call:staysQuiet" + wakes},
	{"main.rwLock", "acquire acquire locked call:LockSlow", "acquire acquire locked call:LockSlow", "acquire acquire call:LockSlow"},
	{"main.rwUnlock", "locked acquire call:unlockSlow", "locked acquire call:unlockSlow", "call:SmpMb acquire call:unlockSlow"},
	{"main.rwRLock", "locked acquire call:RLockSlow", "locked acquire call:RLockSlow", "acquire call:RLockSlow"},
	{"main.rwRUnlock", "locked acquire call:RUnlockSlow", "locked acquire call:RUnlockSlow", "call:SmpMb acquire call:RUnlockSlow"},
	{"main.tasLock", "locked call:lockSlow", "locked call:lockSlow", "call:lockSlow"},
	{"main.tasUnlock", "locked call:unlockSlow", "locked call:unlockSlow", "call:unlockSlow"},

	// So do percpu.RWMutex's readers, but for the addition to a share, which pins.
	{"main.percpuRLock", "acquire call:add locked acquire call:rlockSlow", "acquire call:add locked acquire call:rlockSlow", "acquire call:add acquire call:rlockSlow"},
	{"main.percpuRUnlock", "acquire call:add locked acquire call:RUnlockSlow", "acquire call:add locked acquire call:RUnlockSlow", "acquire call:add call:SmpMb acquire call:RUnlockSlow"},

	// So does mcs.Mutex.
	{"main.mcsLock", "locked call:lockSlow", "locked call:lockSlow", "call:lockSlow"},
	{"main.mcsUnlock", "locked call:unlockSlow", "locked call:unlockSlow", "call:unlockSlow"},

	// Its waiter parks in the slow path's own frame.
	{"mcs.(*Mutex).lockSlow", ".* call:chanrecv1 .*", "", ""},

	// The readers inline, and copy between their two looks at the count.
	{"main.readBegin", "acquire call:awaitWriter", "acquire call:awaitWriter", "acquire call:awaitWriter"},
	{"main.valueLoad", "acquire copy copy barrier acquire call:loadSlow", "acquire copy copy call:SmpRmb acquire call:loadSlow", "acquire copy call:SmpRmb acquire call:loadSlow"},
	{"main.valueLoadSecond", "acquire copy barrier acquire call:loadSlow", "acquire copy call:SmpRmb acquire call:loadSlow", "acquire copy call:SmpRmb acquire call:loadSlow"},
	{"main.latchLoad", "acquire copy copy barrier acquire call:loadSlow", "acquire copy copy call:SmpRmb acquire call:loadSlow", "acquire copy call:SmpRmb acquire call:loadSlow"},

	// So do their slow paths, which copy a type with pointers in loadPinned.
	{"seqlock.(*Value[go.shape.string]).loadSlow", rereads + " barrier acquire", rereads + " call:SmpRmb acquire", rereads + " call:SmpRmb acquire"},

	// A read section inlines. Its one locked instruction is LightMb's.
	{"main.dereference", "acquire", "acquire", "acquire"},
	{"main.readerLock", "acquire barrier release acquire locked call:gopanic", "acquire call:Store64 acquire locked call:gopanic", "acquire release acquire call:SmpMb call:gopanic"},
	{"main.readerUnlock", "acquire barrier release acquire locked acquire call:ring call:unlockInner", "acquire call:unlockInner call:Store64 acquire locked acquire call:ring", ""},
	{"rcu.(*Domain).ReadLock", "acquire " + countsPerP + " acquire locked", "", ""},
	{"main.readUnlock", countsPerP + " acquire locked acquire call:ring call:gopanic", "", ""},

	// These must not inline, or a loop of them could hardly be preempted: see proc.Unpin.
	{"main.readLock", "call:ReadLock", "call:ReadLock", "call:ReadLock"},
	{"main.counterAdd", "call:Add", "call:Add", "call:Add"},

	// A lookup calls nothing but the hash of a key that is no integer.
	{"rcu.(*Map[go.shape.int,go.shape.int]).Load", "(acquire )*call:comparableHash( acquire)+", "", ""},
}

func TestInlineBuild(t *testing.T) {
	if slices.Contains(build.Default.ReleaseTags, "go1.28") {
		t.Skip("this release uses the assembly store")
	}
	check(t, "amd64", "", func(e expectation) string { return e.inline })
}

func TestAsmstoreBuild(t *testing.T) {
	check(t, "amd64", "kernsync_asmstore", func(e expectation) string { return e.asmstore })
}

func TestArm64Build(t *testing.T) {
	check(t, "arm64", "", func(e expectation) string { return e.arm64 })
}

func check(t *testing.T, goarch, tags string, column func(expectation) string) {
	t.Parallel()
	functions := disassemble(t, goarch, tags)
	for _, e := range expectations {
		want := column(e)
		if want == "" {
			continue
		}
		t.Run(e.function, func(t *testing.T) {
			f := functions[e.function]
			if f == nil {
				t.Fatal("not in the probe")
			}
			if got := strings.Join(f.events, " "); !regexp.MustCompile("^(?:" + want + ")$").MatchString(got) {
				t.Errorf("events are %q, want %q, in:\n%s", got, want, f.listing)
			}
		})
	}
}
