// SPDX-License-Identifier: GPL-2.0
/*
 * A line's lock, timers and real-time thread.
 *
 * Writing to a tty or an SPI device may sleep, so timers run in a thread. One
 * hrtimer wakes it for the soonest. That is set when the lock is released, so a
 * cycle that stops one timer and starts two touches the hardware once.
 */
#include <linux/kthread.h>
#include <linux/sched.h>

#include "core.h"

/* A timer that keeps restarting itself must not keep the lock. */
#define TIMERS_PER_TURN	16

static struct fbus_timer *first_timer(struct fbus_line *line)
{
	return list_first_entry_or_null(&line->timers, struct fbus_timer, node);
}

/**
 * fbus_line_lock() - lock a line, its master and its PHY
 * @line: the line
 */
void fbus_line_lock(struct fbus_line *line)
{
	rt_mutex_lock(&line->lock);
}
EXPORT_SYMBOL_GPL(fbus_line_lock);

/**
 * fbus_line_unlock() - undo fbus_line_lock()
 * @line: the line
 */
void fbus_line_unlock(struct fbus_line *line)
{
	const struct fbus_timer *first = first_timer(line);
	ktime_t at = first ? first->expires : KTIME_MAX;

	if (at != line->alarm_at && line->thread) {
		line->alarm_at = at;
		if (first)
			hrtimer_start(&line->alarm, at, HRTIMER_MODE_ABS_HARD);
		else
			hrtimer_try_to_cancel(&line->alarm);
	}
	rt_mutex_unlock(&line->lock);
}
EXPORT_SYMBOL_GPL(fbus_line_unlock);

/**
 * fbus_timer_init() - prepare a timer
 * @timer: the timer
 * @fn: what it calls
 */
void fbus_timer_init(struct fbus_timer *timer, void (*fn)(struct fbus_timer *timer, ktime_t now))
{
	INIT_LIST_HEAD(&timer->node);
	timer->expires = KTIME_MAX;
	timer->fn = fn;
}
EXPORT_SYMBOL_GPL(fbus_timer_init);

/**
 * fbus_timer_stop() - stop a timer, whether it runs or not
 * @line: its line
 * @timer: the timer
 */
void fbus_timer_stop(struct fbus_line *line, struct fbus_timer *timer)
{
	fbus_assert_locked(line);
	list_del_init(&timer->node);
	timer->expires = KTIME_MAX;
}
EXPORT_SYMBOL_GPL(fbus_timer_stop);

/**
 * fbus_timer_start() - start a timer, or move it
 * @line: its line
 * @timer: the timer
 * @expires: by ktime_get(); it never runs earlier. KTIME_MAX stops it.
 */
void fbus_timer_start(struct fbus_line *line, struct fbus_timer *timer, ktime_t expires)
{
	struct fbus_timer *later;

	fbus_timer_stop(line, timer);
	if (expires == KTIME_MAX)
		return;
	timer->expires = expires;
	list_for_each_entry(later, &line->timers, node)
		if (later->expires > expires)
			break;
	list_add_tail(&timer->node, &later->node);
}
EXPORT_SYMBOL_GPL(fbus_timer_start);

void fbus_timers_stop(struct fbus_line *line)
{
	while (first_timer(line))
		fbus_timer_stop(line, first_timer(line));
}

/**
 * fbus_timers_run() - run the timers that are due, without waking the line's thread
 * @line: the line
 *
 * For a PHY's own real-time thread, just before it unlocks the line.
 */
void fbus_timers_run(struct fbus_line *line)
{
	for (int turn = 0; turn < TIMERS_PER_TURN; turn++) {
		struct fbus_timer *timer = first_timer(line);
		ktime_t now = ktime_get();

		if (!timer || timer->expires > now)
			break;
		fbus_timer_stop(line, timer);
		timer->fn(timer, now);
	}
}
EXPORT_SYMBOL_GPL(fbus_timers_run);

static int line_thread(void *data)
{
	struct fbus_line *line = data;

	for (;;) {
		set_current_state(TASK_IDLE);
		if (kthread_should_stop())
			break;
		if (!atomic_xchg(&line->alarm_rang, 0)) {
			schedule();
			continue;
		}
		__set_current_state(TASK_RUNNING);
		fbus_line_lock(line);
		line->alarm_at = KTIME_MAX;
		fbus_timers_run(line);
		fbus_line_unlock(line);
	}
	__set_current_state(TASK_RUNNING);
	return 0;
}

static enum hrtimer_restart alarm_rings(struct hrtimer *alarm)
{
	struct fbus_line *line = container_of(alarm, struct fbus_line, alarm);
	struct task_struct *thread = READ_ONCE(line->thread);

	atomic_set(&line->alarm_rang, 1);
	if (thread)
		wake_up_process(thread);
	return HRTIMER_NORESTART;
}

void fbus_thread_init(struct fbus_line *line)
{
	rt_mutex_init(&line->lock);
	INIT_LIST_HEAD(&line->timers);
	fbus_hrtimer_setup(&line->alarm, alarm_rings, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);
	line->alarm_at = KTIME_MAX;
}

int fbus_thread_start(struct fbus_line *line)
{
	struct task_struct *thread = kthread_run(line_thread, line, "fbus/%s", line->dev->name);

	if (IS_ERR(thread))
		return PTR_ERR(thread);
	sched_set_fifo(thread);
	line->thread = thread;
	return 0;
}

void fbus_thread_stop(struct fbus_line *line)
{
	struct task_struct *thread = line->thread;

	if (!thread)
		return;
	fbus_line_lock(line);
	WRITE_ONCE(line->thread, NULL);
	fbus_line_unlock(line);
	hrtimer_cancel(&line->alarm);
	kthread_stop(thread);
}
