// liburcu's membarrier flavour.

#include "driver.h"

#define _LGPL_SOURCE // inlines the read side
#include <urcu/urcu-memb.h>

static struct snapshot data = PUBLISHED;
static struct ISOLATED { struct snapshot *value; } current;

static void publish(void) { rcu_assign_pointer(current.value, &data); }

INLINE uint64_t read_in_section(void) {
  urcu_memb_read_lock();
  uint64_t sum = checksum(rcu_dereference(current.value));
  urcu_memb_read_unlock();
  return sum;
}

static void reader(struct worker *self) {
  urcu_memb_register_thread();
  ADD(arrivals.value, 1);
  read_snapshots(self, read_in_section);
  urcu_memb_unregister_thread();
}

static void synchronizer(struct worker *self) {
  while (LOAD(arrivals.value) < job.readers) sched_yield();
  int64_t waits = 0;
  for (; wants(waits); waits++) urcu_memb_synchronize_rcu();
  self->tally.count = waits;
}

static const struct work works[] = {
    {"memb", publish, synchronizer, reader, WHEN_TOLD},
};

DRIVE(works)
