/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Everything that differs between the kernels from 6.1 on. What is here for
 * those after 6.12 follows their published changes, and has not been built.
 * The engines include it too, so it uses macros where a function would need large headers.
 */
#ifndef _LINUX_FIELDBUS_COMPAT_H
#define _LINUX_FIELDBUS_COMPAT_H

#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 12, 0)
#include <asm/unaligned.h>
#else
#include <linux/unaligned.h>
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 3, 0)
#define fbus_vm_flags_clear(vma, flags)	((vma)->vm_flags &= ~(flags))
#else
#define fbus_vm_flags_clear		vm_flags_clear
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 5, 0)
#define FBUS_NO_SENDPAGE	.sendpage = sock_no_sendpage,
#else
#define FBUS_NO_SENDPAGE
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 5, 0)
#define FBUS_SPI_MOSI_IDLE_LOW	0
#else
#define FBUS_SPI_MOSI_IDLE_LOW	SPI_MOSI_IDLE_LOW
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 8, 0)
#define fbus_serdev_count_t	int
#elif LINUX_VERSION_CODE < KERNEL_VERSION(6, 9, 0)
#define fbus_serdev_count_t	ssize_t
#else
#define fbus_serdev_count_t	size_t
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 6, 0)
#define fbus_dump_attrs(cb)	(genl_dumpit_info(cb)->attrs)
#define fbus_tty_flag_t		char
#define fbus_tty_count_t	int
#else
#define fbus_dump_attrs(cb)	(genl_info_dump(cb)->attrs)
#define fbus_tty_flag_t		u8
#define fbus_tty_count_t	size_t
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
#define fbus_hrtimer_setup(timer, callback, clock, mode)	\
	do {							\
		struct hrtimer *__timer = (timer);		\
								\
		hrtimer_init(__timer, clock, mode);		\
		__timer->function = (callback);			\
	} while (0)
#else
#define fbus_hrtimer_setup	hrtimer_setup
#endif

/* Since 6.14, kthread_create_worker() leaves the worker asleep. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 14, 0)
#define fbus_kthread_run_worker	kthread_create_worker
#else
#define fbus_kthread_run_worker	kthread_run_worker
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 19, 0)
#define fbus_bind_addr_t	struct sockaddr
#else
#define fbus_bind_addr_t	struct sockaddr_unsized
#endif

#endif /* _LINUX_FIELDBUS_COMPAT_H */
