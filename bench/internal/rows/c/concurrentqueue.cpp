// moodycamel's ConcurrentQueue, through tokens, which are its fastest way in.

#include "driver.h"

#include <new>

#include <concurrentqueue/concurrentqueue.h>

namespace {

// It is a queue for each producer, and each gets the full size. The bound is set
// here because with try_enqueue one producer can take every block and starve the rest.
struct Bounded : moodycamel::ConcurrentQueueDefaultTraits {
  static const size_t MAX_SUBQUEUE_SIZE = 1024;
};

using Queue = moodycamel::ConcurrentQueue<int64_t, Bounded>;
using moodycamel::ConsumerToken;
using moodycamel::ProducerToken;

Queue *queue;

void create() {
  must(job.size == Bounded::MAX_SUBQUEUE_SIZE, "matching the size to the traits");
  queue = new (isolated(sizeof(Queue))) Queue(job.size, job.writers, 0);
}

INLINE size_t push(void *token, int64_t *item, size_t) {
  return queue->enqueue(*static_cast<ProducerToken *>(token), *item);
}

INLINE size_t pop(void *token, int64_t *item, size_t) {
  return queue->try_dequeue(*static_cast<ConsumerToken *>(token), *item);
}

INLINE size_t push_many(void *token, int64_t *items, size_t n) {
  return queue->enqueue_bulk(*static_cast<ProducerToken *>(token), items, n) ? n : 0;
}

INLINE size_t pop_many(void *token, int64_t *items, size_t n) {
  return queue->try_dequeue_bulk(*static_cast<ConsumerToken *>(token), items, n);
}

// The token is never destroyed, or a late producer would inherit its queue.
template <mover Push, size_t Batch = 1> void producer(worker *self) {
  produce(self, Push, new (isolated(sizeof(ProducerToken))) ProducerToken(*queue), Batch);
}

template <mover Pop, size_t Batch = 1> void consumer(worker *self) {
  ConsumerToken token(*queue);
  consume(self, Pop, &token, Batch);
}

const work works[] = {
    {"single", create, producer<push>, consumer<pop>, WHEN_TOLD},
    {"batch", create, producer<push_many, BATCH_SIZE>, consumer<pop_many, BATCH_SIZE>, WHEN_TOLD},
};

} // namespace

DRIVE(works)
