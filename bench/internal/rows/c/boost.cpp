// Boost.Lockfree's spsc_queue and queue.

#include "driver.h"

#include <new>

#include <boost/lockfree/queue.hpp>
#include <boost/lockfree/spsc_queue.hpp>

namespace {

using Spsc = boost::lockfree::spsc_queue<int64_t>;
using Mpmc = boost::lockfree::queue<int64_t, boost::lockfree::fixed_sized<true>>;

void *queue;

template <typename Queue> void create() { queue = new (isolated(sizeof(Queue))) Queue(job.size); }

template <typename Queue> INLINE size_t push(void *q, int64_t *item, size_t) {
  return static_cast<Queue *>(q)->push(*item);
}

template <typename Queue> INLINE size_t pop(void *q, int64_t *item, size_t) {
  return static_cast<Queue *>(q)->pop(*item);
}

INLINE size_t push_many(void *q, int64_t *items, size_t n) { return static_cast<Spsc *>(q)->push(items, n); }
INLINE size_t pop_many(void *q, int64_t *items, size_t n) { return static_cast<Spsc *>(q)->pop(items, n); }

template <mover Push, size_t Batch = 1> void producer(worker *self) { produce(self, Push, queue, Batch); }
template <mover Pop, size_t Batch = 1> void consumer(worker *self) { consume(self, Pop, queue, Batch); }

const work works[] = {
    {"spsc", create<Spsc>, producer<push<Spsc>>, consumer<pop<Spsc>>, WHEN_TOLD},
    {"spsc-batch", create<Spsc>, producer<push_many, BATCH_SIZE>, consumer<pop_many, BATCH_SIZE>, WHEN_TOLD},
    {"mpmc", create<Mpmc>, producer<push<Mpmc>>, consumer<pop<Mpmc>>, WHEN_TOLD},
};

} // namespace

DRIVE(works)
