#include "core/yielding.h"

#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <ctime>

#include "core/signals.h"

namespace node_mpi {
namespace {

constexpr long kSpinNanoseconds = 50'000;

timer_t timer;
int timerSignal = 0;
int depth = 0;
volatile std::sig_atomic_t waiting = 0;

// One shot at a time: the ticks of a periodic timer would pile up while other ranks have the core,
// and this rank would yield again before it had looked for its message.
void setTimer(long nanoseconds) {
  itimerspec when{};
  when.it_value.tv_nsec = nanoseconds;
  timer_settime(timer, 0, &when, nullptr);
}

void onTimer(int /*signal*/) {
  if (waiting == 0) return;
  const int interrupted = errno;
  sched_yield();
  setTimer(kSpinNanoseconds);
  errno = interrupted;
}

bool createTimer() {
  timerSignal = unusedSignal();
  if (timerSignal == 0) return false;

  sigevent event{};
  event.sigev_notify = SIGEV_THREAD_ID;
  event.sigev_signo = timerSignal;
#ifdef sigev_notify_thread_id
  event.sigev_notify_thread_id = static_cast<pid_t>(syscall(SYS_gettid));
#else
  event._sigev_un._tid = static_cast<pid_t>(syscall(SYS_gettid));
#endif
  if (timer_create(CLOCK_MONOTONIC, &event, &timer) != 0) return false;

  struct sigaction action {};
  action.sa_handler = onTimer;
  action.sa_flags = SA_RESTART;
  sigaction(timerSignal, &action, nullptr);
  return true;
}

}  // namespace

void startYielding(Yielding how) {
  // Without a timer the job is slow but right, which is no reason to refuse it.
  yielding = how == Yielding::kTimer && !createTimer() ? Yielding::kNever : how;
}

void stopYielding() {
  if (yielding == Yielding::kTimer) {
    timer_delete(timer);
    static_cast<void>(std::signal(timerSignal, SIG_DFL));
  }
  yielding = Yielding::kNever;
}

void Waiting::begin() noexcept {
  if (depth++ > 0) return;
  waiting = 1;
  setTimer(kSpinNanoseconds);
}

void Waiting::end() noexcept {
  if (--depth > 0) return;
  waiting = 0;
  setTimer(0);
}

}  // namespace node_mpi
