// What the C and C++ drivers share: the loops of the Go rows, their threads and
// their clock. A driver adds a library's operations and a table of works.
//
// Usage:  DRIVER WORK NANOSECONDS CORES WRITERS READERS SIZE PAUSES PATIENCE CHORE TIMING
// Prints: the nanoseconds elapsed and the guarded counter, then a tally for each
//         thread, writers first. The Go side checks them as it checks its own.
//
// The loops take operations as function pointers but are always inlined, so each
// work gets a copy with no call in it.

#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif

#include <errno.h>
#include <inttypes.h>
#include <pthread.h>
#include <sched.h>
#include <setjmp.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define INLINE static inline __attribute__((always_inline))
#define ISOLATED __attribute__((aligned(128)))
#define LOAD(word) __atomic_load_n(&(word), __ATOMIC_ACQUIRE)
#define STORE(word, value) __atomic_store_n(&(word), value, __ATOMIC_RELEASE)
#define ADD(word, n) __atomic_add_fetch(&(word), n, __ATOMIC_ACQ_REL)

enum { STRIDE = 256, BATCH_SIZE = 64, NS_PER_SECOND = 1000000000 };

// The fields of cJob in cdriver.go.
static struct ISOLATED {
  int64_t length, cores, writers, readers, size, pauses, patience, chore, timing;
} job;

static struct ISOLATED { int64_t value; } time_up, writers_done, arrivals, guarded, began;

struct tally {
  int64_t count, sum, disorder;
};

struct ISOLATED worker {
  struct tally tally;
  void (*body)(struct worker *);
  pthread_t thread;
  timer_t alarm;
  int64_t ended;
};

static struct worker *workers;
static pthread_barrier_t start;

static void must(bool ok, const char *what) {
  if (!ok) {
    fprintf(stderr, "%s failed\n", what);
    exit(1);
  }
}

// isolated returns zeroed memory that shares no cache line and takes no page fault.
static void *isolated(size_t bytes) {
  bytes = (bytes + 127) / 128 * 128;
  void *memory = aligned_alloc(128, bytes);
  must(memory != NULL, "aligned_alloc");
  explicit_bzero(memory, bytes);
  return memory;
}

static int64_t now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return (int64_t)t.tv_sec * NS_PER_SECOND + t.tv_nsec;
}

static struct timespec deadline(void) {
  int64_t ns = LOAD(began.value) + job.length;
  struct timespec t = {(time_t)(ns / NS_PER_SECOND), (long)(ns % NS_PER_SECOND)};
  return t;
}

INLINE bool wants(int64_t done) { return !LOAD(time_up.value) || done == 0; }

// Streams, as in stream.go, with the policy of polling.go.

INLINE void cpu_relax(void) {
#if defined(__x86_64__)
  __asm__ volatile("pause");
#elif defined(__aarch64__)
  __asm__ volatile("yield");
#else
  __asm__ volatile("");
#endif
}

static __attribute__((noinline, unused)) void poll_wait(int64_t misses) {
  if (misses >= job.patience) {
    sched_yield();
    return;
  }
  for (int64_t i = 0; i < job.pauses; i++) cpu_relax();
}

// A mover pushes or pops up to n items without waiting, and returns how many.
// The end is whatever the thread holds of the queue.
typedef size_t mover(void *end, int64_t *items, size_t n);

INLINE void produce(struct worker *self, mover *push, void *end, size_t batch) {
  int64_t sent = 0, items[BATCH_SIZE];
  while (wants(sent)) {
    for (size_t i = 0; i < batch; i++) items[i] = ++sent;
    size_t n = push(end, items, batch);
    for (int64_t misses = 0; n < batch; misses++) {
      poll_wait(misses);
      n += push(end, items + n, batch - n);
    }
  }
  self->tally.count = sent;
  ADD(writers_done.value, 1);
}

// A consumer stops at a miss that follows the last push, as after a Close. A final
// item would not do, since not every queue keeps order between producers.
INLINE void consume(struct worker *self, mover *pop, void *end, size_t batch) {
  struct tally got = {0, 0, 0};
  int64_t misses = 0, items[BATCH_SIZE];
  for (bool closed = false;;) {
    size_t n = pop(end, items, batch);
    if (n == 0) {
      if (closed) break;
      poll_wait(misses++);
      closed = LOAD(writers_done.value) == job.writers;
      continue;
    }
    misses = 0;
    for (size_t i = 0; i < n; i++) {
      got.sum += items[i];
      got.disorder |= items[i] ^ ++got.count;
    }
  }
  self->tally = got;
}

// Reads, as in reading.go.

struct ISOLATED snapshot {
  uint64_t a, b, c, d;
};

#define PUBLISHED {1, 1 << 8, 1 << 16, 1 << 24}

INLINE uint64_t checksum(const struct snapshot *s) { return s->a + s->b + s->c + s->d; }

INLINE void read_snapshots(struct worker *self, uint64_t (*read_checksum)(void)) {
  int64_t reads = 0;
  uint64_t checksums = 0;
  for (; wants(reads); reads += STRIDE) {
    for (int i = 0; i < STRIDE; i++) checksums += read_checksum();
  }
  self->tally.count = reads;
  self->tally.sum = (int64_t)checksums;
}

// Locks, as in locking.go and lockload.go.
//
// With more threads than cores, a queue of spinners takes seconds to drain, and a
// thread that would tell them to stop waits as long for a core. So each has an
// alarm of its own, and abandons the lock wherever that finds it.

static __thread sigjmp_buf way_out;

static void abandon(int signal_number) { siglongjmp(way_out, signal_number); }

static inline void create_alarm(struct worker *self) {
  struct sigevent event;
  memset(&event, 0, sizeof event);
  event.sigev_notify = SIGEV_THREAD_ID;
  event.sigev_signo = SIGALRM;
  event._sigev_un._tid = gettid();
  must(timer_create(CLOCK_MONOTONIC, &event, &self->alarm) == 0, "timer_create");
}

static inline void set_alarm(struct worker *w) {
  struct itimerspec once = {{0, 0}, deadline()};
  must(timer_settime(w->alarm, TIMER_ABSTIME, &once, NULL) == 0, "timer_settime");
}

// The first to hold the lock starts the clock, once the rest have queued up.
static inline void start_alarms(struct worker *self) {
  if (LOAD(began.value) != 0) return;
  while (LOAD(arrivals.value) < job.writers) usleep(50);
  STORE(began.value, now());
  for (struct worker *w = workers; w < workers + job.writers; w++) {
    if (w != self) set_alarm(w);
  }
  set_alarm(self); // last, as it may be due already
}

INLINE uint64_t do_chore(uint64_t x, int64_t steps) {
  for (int64_t i = 0; i < steps; i++) {
    x = x * x + 1;
    __asm__ volatile("" : "+r"(x));
  }
  return x;
}

typedef void lock_step(void *node);

INLINE void take_turns(struct worker *self, lock_step *lock, lock_step *unlock, void *node) {
  const int64_t chore = job.chore, timing = job.timing;
  int64_t turns = 0, until_timing = timing;
  uint64_t x = 0;
  ADD(arrivals.value, 1);
  lock(node);
  start_alarms(self);
  unlock(node);

  while (timing == 0) {
    lock(node);
    guarded.value++;
    STORE(self->tally.count, ++turns);
    unlock(node);
  }
  for (;;) {
    int64_t asked = --until_timing == 0 ? now() : 0;
    lock(node);
    if (until_timing == 0) {
      self->tally.sum += now() - asked;
      until_timing = timing;
    }
    guarded.value++;
    STORE(self->tally.count, ++turns);
    x = do_chore(x, chore);
    unlock(node);
    x = do_chore(x, chore);
  }
}

// Running a work.

enum ending { WHEN_TOLD, BY_ALARM };

struct work {
  const char *name;
  void (*prepare)(void); // may be null
  void (*writer)(struct worker *), (*reader)(struct worker *);
  enum ending ending;
};

static const struct work *chosen;

static void *run_worker(void *argument) {
  struct worker *self = (struct worker *)argument;
  if (chosen->ending == BY_ALARM) create_alarm(self);
  pthread_barrier_wait(&start);
  if (sigsetjmp(way_out, 0) == 0) self->body(self);
  self->ended = now();
  return NULL;
}

// keep_to_cores stands in for GOMAXPROCS.
static void keep_to_cores(void) {
  cpu_set_t cpus;
  must(sched_getaffinity(0, sizeof cpus, &cpus) == 0, "sched_getaffinity");
  for (int cpu = CPU_SETSIZE - 1; CPU_COUNT(&cpus) > job.cores; cpu--) CPU_CLR(cpu, &cpus);
  must(sched_setaffinity(0, sizeof cpus, &cpus) == 0, "sched_setaffinity");
}

// run_workers returns the nanoseconds that the work took.
static int64_t run_workers(int64_t threads) {
  if (threads > job.cores) keep_to_cores();
  signal(SIGALRM, abandon);
  pthread_barrier_init(&start, NULL, threads + 1);
  for (int64_t i = 0; i < threads; i++) {
    workers[i].body = i < job.writers ? chosen->writer : chosen->reader;
    must(workers[i].body != NULL, "finding a loop for each thread");
    must(pthread_create(&workers[i].thread, NULL, run_worker, &workers[i]) == 0, "pthread_create");
  }

  if (chosen->ending == WHEN_TOLD) STORE(began.value, now());
  pthread_barrier_wait(&start);
  if (chosen->ending == WHEN_TOLD) {
    struct timespec until = deadline();
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) == EINTR) continue;
    STORE(time_up.value, 1);
  }

  int64_t first = INT64_MAX, last = 0;
  for (struct worker *w = workers; w < workers + threads; w++) {
    pthread_join(w->thread, NULL);
    if (w->ended < first) first = w->ended;
    if (w->ended > last) last = w->ended;
  }
  // The alarms ring together, and no turn is taken after them.
  return (chosen->ending == BY_ALARM ? first : last) - began.value;
}

static int drive(int argc, char **argv, const struct work *works, size_t count) {
  int64_t *fields[] = {&job.length, &job.cores,    &job.writers, &job.readers, &job.size,
                       &job.pauses, &job.patience, &job.chore,   &job.timing};
  const int field_count = sizeof fields / sizeof *fields;
  must(argc == 2 + field_count, "reading the arguments");
  for (int i = 0; i < field_count; i++) *fields[i] = strtoll(argv[2 + i], NULL, 10);
  for (size_t i = 0; i < count; i++) {
    if (strcmp(works[i].name, argv[1]) == 0) chosen = &works[i];
  }
  must(chosen != NULL, "finding the work");

  const int64_t threads = job.writers + job.readers;
  workers = (struct worker *)isolated(threads * sizeof *workers);
  if (chosen->prepare) chosen->prepare();
  const int64_t elapsed = run_workers(threads);

  printf("%" PRId64 " %" PRId64 "\n", elapsed, guarded.value);
  for (struct worker *w = workers; w < workers + threads; w++) {
    printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", w->tally.count, w->tally.sum, w->tally.disorder);
  }
  return 0;
}

#define DRIVE(works) \
  int main(int argc, char **argv) { return drive(argc, argv, works, sizeof works / sizeof *works); }
