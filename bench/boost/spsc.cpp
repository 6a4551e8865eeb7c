// The stream of stream.go, with the policy of polling.go, through boost's spsc_queue.
//
// Usage:  spsc NANOSECONDS QUEUE_SIZE PAUSES PATIENCE
// Prints: items sent, the three fields of the receipt, and nanoseconds elapsed.

#include <atomic>
#include <chrono>
#include <cstdint>
#include <iostream>
#include <string>
#include <thread>

#include <boost/lockfree/spsc_queue.hpp>

namespace {

using Queue = boost::lockfree::spsc_queue<int64_t>;

constexpr int64_t end_of_stream = -1;

template <typename T> struct alignas(128) Isolated {
  T value;
};

void cpu_relax() {
#if defined(__x86_64__)
  asm volatile("pause");
#elif defined(__aarch64__)
  asm volatile("yield");
#else
  asm volatile("");
#endif
}

struct Polling {
  int pauses, patience;

  void wait(int misses) const {
    if (misses >= patience) {
      std::this_thread::yield();
      return;
    }
    for (int i = 0; i < pauses; i++) cpu_relax();
  }
};

struct Receipt {
  int64_t count = 0, sum = 0, disorder = 0;
};

int64_t produce(Queue &queue, Polling poll, const std::atomic<bool> &time_up) {
  int64_t sent = 0;
  do {
    sent++;
    for (int misses = 0; !queue.push(sent); misses++) poll.wait(misses);
  } while (!time_up.load(std::memory_order_relaxed));
  for (int misses = 0; !queue.push(end_of_stream); misses++) poll.wait(misses);
  return sent;
}

Receipt consume(Queue &queue, Polling poll) {
  int64_t count = 0, sum = 0, disorder = 0;
  for (;;) {
    int64_t item;
    for (int misses = 0; !queue.pop(item); misses++) poll.wait(misses);
    if (item == end_of_stream) return {count, sum, disorder};
    count++;
    sum += item;
    disorder |= item ^ count;
  }
}

} // namespace

int main(int argc, char **argv) {
  if (argc != 5) {
    std::cerr << "usage: spsc NANOSECONDS QUEUE_SIZE PAUSES PATIENCE\n";
    return 2;
  }
  const std::chrono::nanoseconds length(std::stoll(argv[1]));
  Isolated<Queue> queue{Queue(std::stoul(argv[2]))};
  const Polling poll{std::stoi(argv[3]), std::stoi(argv[4])};
  Isolated<std::atomic<bool>> time_up{false};
  int64_t sent = 0;
  Receipt got;

  const auto began = std::chrono::steady_clock::now();
  std::thread producer([&] { sent = produce(queue.value, poll, time_up.value); });
  std::thread consumer([&] { got = consume(queue.value, poll); });
  std::this_thread::sleep_for(length);
  time_up.value = true;
  producer.join();
  consumer.join();
  const std::chrono::nanoseconds elapsed = std::chrono::steady_clock::now() - began;

  std::cout << sent << ' ' << got.count << ' ' << got.sum << ' ' << got.disorder << ' '
            << elapsed.count() << '\n';
}
