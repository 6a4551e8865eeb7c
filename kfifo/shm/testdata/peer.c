// A peer written from docs/shm-format.md. "peer FROM TO" reads the queue FROM and
// sends each record on to the queue TO, until FROM's writer closes.
#define _GNU_SOURCE
#include <fcntl.h>
#include <limits.h>
#include <linux/futex.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum { WRITER = 1024, READER = 2048, RING = 4096 }; // in the file
enum { INDEX = 0, STATE = 128, BELL = 256 };        // in a side
enum { ROLE_LOCK = 0, PRESENCE_LOCK = 128 };        // in a side
enum { OPEN = 1, CLOSED = 2 };
#define SKIP_MARK UINT32_MAX

struct queue {
	int fd, own, peer;
	unsigned char *map;
	uint32_t capacity;
};

struct frame {
	uint32_t length, stamp;
};

static void require(bool ok, const char *otherwise) {
	if (!ok) {
		fprintf(stderr, "peer: %s\n", otherwise);
		exit(1);
	}
}

static _Atomic uint32_t *word(struct queue *q, int offset) { return (_Atomic uint32_t *)(q->map + offset); }

static uint32_t load(struct queue *q, int offset) { return atomic_load_explicit(word(q, offset), memory_order_acquire); }

static unsigned char *place(struct queue *q, uint32_t index) { return q->map + RING + index % q->capacity; }

static uint32_t rest(struct queue *q, uint32_t index) { return q->capacity - index % q->capacity; }

static uint32_t frame_size(uint32_t length) { return (length + 15) & ~7u; }

static bool set_lock(struct queue *q, int byte, short type) {
	struct flock l = {.l_type = type, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
	return fcntl(q->fd, F_OFD_SETLK, &l) == 0;
}

static bool held(struct queue *q, int byte) {
	struct flock l = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
	require(fcntl(q->fd, F_OFD_GETLK, &l) == 0, "cannot probe a lock");
	return l.l_type != F_UNLCK;
}

static void ring_peer(struct queue *q) {
	atomic_thread_fence(memory_order_seq_cst);
	uint32_t v = load(q, q->own + BELL);
	if (v & 1 && atomic_compare_exchange_strong(word(q, q->own + BELL), &v, v + 1))
		syscall(SYS_futex, word(q, q->own + BELL), FUTEX_WAKE, INT_MAX, NULL, NULL, 0);
}

// Waits a while for the peer's index to leave seen. Returns false if the peer has closed.
static bool await_peer(struct queue *q, uint32_t seen) {
	uint32_t state = load(q, q->peer + STATE);
	bool died = (state & 3) == OPEN && !held(q, q->peer + PRESENCE_LOCK) && load(q, q->peer + STATE) == state;
	if (load(q, q->peer + INDEX) != seen)
		return true;
	require(!died, "the other side died");
	require((state & 3) != 3, "bad state");
	if ((state & 3) == CLOSED)
		return false;

	uint32_t v = load(q, q->peer + BELL);
	if (!atomic_compare_exchange_strong(word(q, q->peer + BELL), &v, v | 1))
		return true;
	atomic_thread_fence(memory_order_seq_cst);
	// Far longer than a real peer's timeout, so that a lost wake-up fails the test.
	struct timespec timeout = {.tv_sec = 60};
	if (load(q, q->peer + INDEX) == seen && load(q, q->peer + STATE) == state)
		syscall(SYS_futex, word(q, q->peer + BELL), FUTEX_WAIT, v | 1, &timeout, NULL, 0);
	return true;
}

static struct queue open_queue(const char *name, int own, int peer) {
	struct queue q = {.fd = shm_open(name, O_RDWR, 0), .own = own, .peer = peer};
	struct stat st;
	struct {
		char magic[8];
		uint32_t version, capacity;
	} id;
	require(q.fd >= 0 && fstat(q.fd, &st) == 0 && S_ISREG(st.st_mode), "cannot open the queue");
	require(pread(q.fd, &id, sizeof id, 0) == sizeof id && !memcmp(id.magic, "KSYNCSHM", 8) && id.version == 1, "not version 1");
	q.capacity = id.capacity;
	require(q.capacity >= 64 && q.capacity <= 1u << 30 && !(q.capacity & (q.capacity - 1)), "bad capacity");
	require(st.st_size == RING + (off_t)q.capacity, "bad file size");
	q.map = mmap(NULL, st.st_size, PROT_READ | PROT_WRITE, MAP_SHARED, q.fd, 0);
	require(q.map != MAP_FAILED, "cannot map the queue");

	require(set_lock(&q, own + PRESENCE_LOCK, F_RDLCK) && set_lock(&q, own + ROLE_LOCK, F_WRLCK), "the role is busy");
	uint32_t s = load(&q, own + STATE);
	while (!atomic_compare_exchange_weak(word(&q, own + STATE), &s, (s | 3) + 2)) {
	}
	return q;
}

static void close_queue(struct queue *q) {
	uint32_t s = load(q, q->own + STATE);
	set_lock(q, q->own + ROLE_LOCK, F_UNLCK);
	if (!held(q, q->own + ROLE_LOCK)) {
		atomic_compare_exchange_strong(word(q, q->own + STATE), &s, (s & ~3u) | CLOSED);
		ring_peer(q);
	}
	set_lock(q, q->own + PRESENCE_LOCK, F_UNLCK);
}

static void advance(struct queue *q, uint32_t index) {
	atomic_store_explicit(word(q, q->own + INDEX), index, memory_order_release);
	ring_peer(q);
}

static void check_indices(struct queue *q, uint32_t in, uint32_t out) {
	require((in | out) % 8 == 0 && in - out <= q->capacity, "bad indices");
}

static void send_record(struct queue *q, const void *record, uint32_t length) {
	require(length <= q->capacity / 2 - 8, "the record is too long");
	uint32_t at = load(q, WRITER + INDEX), size = frame_size(length);
	uint32_t skip = rest(q, at) < size ? rest(q, at) : 0;
	for (;;) {
		uint32_t out = load(q, READER + INDEX);
		check_indices(q, at, out);
		if (at + skip + size - out <= q->capacity)
			break;
		require(await_peer(q, out), "the reader closed");
	}
	if (skip)
		memcpy(place(q, at), &(struct frame){SKIP_MARK, at}, 8);
	at += skip;
	memcpy(place(q, at), &(struct frame){length, at}, 8);
	memcpy(place(q, at) + 8, record, length);
	advance(q, at + size);
}

// Finds the first frame. Returns false if there is none and the writer has closed.
static bool peek_frame(struct queue *q, struct frame *f) {
	uint32_t at = load(q, READER + INDEX), in;
	while ((in = load(q, WRITER + INDEX)) == at)
		if (!await_peer(q, in))
			return false;
	check_indices(q, in, at);
	memcpy(f, place(q, at), 8);
	if (f->length == SKIP_MARK) {
		require(f->stamp == at && rest(q, at) < in - at, "bad skip mark");
		at += rest(q, at);
		memcpy(f, place(q, at), 8);
	}
	require(f->stamp == at && f->length <= q->capacity / 2 - 8, "bad frame");
	require(frame_size(f->length) <= in - at && frame_size(f->length) <= rest(q, at), "bad length");
	return true;
}

int main(int argc, char **argv) {
	require(argc == 3, "usage: peer FROM TO");
	struct queue from = open_queue(argv[1], READER, WRITER), to = open_queue(argv[2], WRITER, READER);
	for (struct frame f; peek_frame(&from, &f);) {
		send_record(&to, place(&from, f.stamp) + 8, f.length);
		advance(&from, f.stamp + frame_size(f.length));
	}
	close_queue(&from);
	close_queue(&to);
}
