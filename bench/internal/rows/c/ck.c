// Concurrency Kit's rings, spinlocks and sequence lock.

#include "driver.h"

#include <ck_ring.h>
#include <ck_sequence.h>
#include <ck_spinlock.h>

// A ring holds pointers, so an item travels as one.

static struct ISOLATED { ck_ring_t value; } ring;
static ck_ring_buffer_t *slots;

static void create_ring(void) {
  slots = isolated(job.size * sizeof *slots);
  ck_ring_init(&ring.value, job.size);
}

#define RING(kind)                                                                  \
  INLINE size_t push_##kind(void *buffer, int64_t *item, size_t n) {                \
    return ck_ring_enqueue_##kind(&ring.value, buffer, (void *)(intptr_t)*item);    \
  }                                                                                 \
  INLINE size_t pop_##kind(void *buffer, int64_t *item, size_t n) {                 \
    void *entry;                                                                    \
    if (!ck_ring_dequeue_##kind(&ring.value, buffer, &entry)) return 0;             \
    *item = (intptr_t)entry;                                                        \
    return 1;                                                                       \
  }                                                                                 \
  static void produce_##kind(struct worker *w) { produce(w, push_##kind, slots, 1); } \
  static void consume_##kind(struct worker *w) { consume(w, pop_##kind, slots, 1); }

RING(spsc)
RING(mpmc)

static struct ISOLATED { ck_spinlock_ticket_t value; } ticket = {CK_SPINLOCK_TICKET_INITIALIZER};

INLINE void lock_ticket(void *node) { ck_spinlock_ticket_lock(&ticket.value); }
INLINE void unlock_ticket(void *node) { ck_spinlock_ticket_unlock(&ticket.value); }
static void ticket_turns(struct worker *w) { take_turns(w, lock_ticket, unlock_ticket, NULL); }

static struct ISOLATED { ck_spinlock_mcs_t value; } mcs = {CK_SPINLOCK_MCS_INITIALIZER};

INLINE void lock_mcs(void *node) { ck_spinlock_mcs_lock(&mcs.value, node); }
INLINE void unlock_mcs(void *node) { ck_spinlock_mcs_unlock(&mcs.value, node); }

// The node is on the heap, as others may write to it after its thread has left.
static void mcs_turns(struct worker *w) {
  ck_spinlock_mcs_t node = isolated(sizeof *node);
  take_turns(w, lock_mcs, unlock_mcs, node);
}

// Fetch-and-store with backoff is what the manual advises when fairness is not needed.
static struct ISOLATED { ck_spinlock_fas_t value; } fas = {CK_SPINLOCK_FAS_INITIALIZER};

INLINE void lock_fas(void *node) { ck_spinlock_fas_lock_eb(&fas.value); }
INLINE void unlock_fas(void *node) { ck_spinlock_fas_unlock(&fas.value); }
static void fas_turns(struct worker *w) { take_turns(w, lock_fas, unlock_fas, NULL); }

static struct ISOLATED { ck_sequence_t value; } sequence = {CK_SEQUENCE_INITIALIZER};

struct snapshot data = PUBLISHED; // not static, or the compiler would know its value

INLINE uint64_t read_in_sequence(void) {
  unsigned version;
  uint64_t sum;
  do {
    version = ck_sequence_read_begin(&sequence.value);
    sum = checksum(&data);
  } while (ck_sequence_read_retry(&sequence.value, version));
  return sum;
}

static void sequence_reads(struct worker *w) { read_snapshots(w, read_in_sequence); }

static const struct work works[] = {
    {"spsc", create_ring, produce_spsc, consume_spsc, WHEN_TOLD},
    {"mpmc", create_ring, produce_mpmc, consume_mpmc, WHEN_TOLD},
    {"ticket", NULL, ticket_turns, NULL, BY_ALARM},
    {"mcs", NULL, mcs_turns, NULL, BY_ALARM},
    {"fas", NULL, fas_turns, NULL, BY_ALARM},
    {"sequence", NULL, NULL, sequence_reads, WHEN_TOLD},
};

DRIVE(works)
