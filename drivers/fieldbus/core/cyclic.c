// SPDX-License-Identifier: GPL-2.0
/*
 * Cyclic sockets. Nothing is queued for them: a reader copies the image as it
 * is now, without the line's lock, and learns how many it has skipped.
 */
#include <linux/anon_inodes.h>
#include <linux/file.h>
#include <linux/vmalloc.h>

#include "core.h"

static u32 changes(struct fbus_sock *fsk, struct fbus_line *line)
{
	if (fsk->station == FBUS_STATION_ALL)
		return READ_ONCE(line->changes);
	return READ_ONCE(line->stations[fsk->station].changes);
}

static u32 unseen(struct fbus_sock *fsk, u32 publications, u32 changes)
{
	if (READ_ONCE(fsk->cyclic.on_change))
		return changes - READ_ONCE(fsk->cyclic.seen_changes);
	return publications - READ_ONCE(fsk->cyclic.seen_publications);
}

static bool cyclic_readable(struct fbus_sock *fsk)
{
	struct fbus_line *line = fsk->line;

	return !READ_ONCE(fsk->gone) &&
	       unseen(fsk, READ_ONCE(line->publications), changes(fsk, line));
}

void fbus_cyclic_wake(struct fbus_line *line)
{
	struct fbus_sock *fsk;

	list_for_each_entry(fsk, &line->sockets, node)
		if (fsk->kind == &fbus_cyclic_kind && cyclic_readable(fsk))
			fsk->sk.sk_data_ready(&fsk->sk);
}

/* The first read gives the image as it is, also on a line where nothing changes. */
static int cyclic_bind(struct fbus_sock *fsk, struct fbus_line *line)
{
	fsk->cyclic.seen_publications = line->publications - 1;
	fsk->cyclic.seen_changes = changes(fsk, line) - 1;
	return 0;
}

static void cyclic_unbind(struct fbus_sock *fsk)
{
	fbus_output_release(fsk, FBUS_STATION_ALL, true);
}

static u32 read_begin(const struct fbus_image *image)
{
	/* Pairs with the release in publish_end(). arm64 cannot wait on a const pointer. */
	return smp_cond_load_acquire((u32 *)&image->seq, !(VAL & 1));
}

static bool read_retry(const struct fbus_image *image, u32 seq)
{
	/* Pairs with the barrier in publish_begin(). */
	smp_rmb();
	return READ_ONCE(image->seq) != seq;
}

static int cyclic_recv(struct fbus_sock *fsk, struct msghdr *msg, int flags)
{
	bool all = fsk->station == FBUS_STATION_ALL;
	struct fbus_line *line = fsk->line;
	const struct fbus_input *inputs = fbus_image_inputs(line) + (all ? 0 : fsk->station);
	size_t room = msg_data_left(msg);
	u32 publications, changed, seq;
	struct fbus_image head;

	for (;;) {
		seq = read_begin(line->image);
		publications = READ_ONCE(line->publications);
		changed = changes(fsk, line);
		head = *line->image;
		head.count = all ? head.count : 1;
		head.missed = max(unseen(fsk, publications, changed), 1U) - 1;
		if (fbus_sock_put(msg, &head, sizeof(head)) ||
		    fbus_sock_put(msg, inputs, head.count * sizeof(*inputs)))
			return -EFAULT;
		if (!read_retry(line->image, seq))
			break;
		iov_iter_revert(&msg->msg_iter, room - msg_data_left(msg));
		if (fatal_signal_pending(current))
			return -EINTR;
		cond_resched();
	}
	if (!(flags & MSG_PEEK)) {
		WRITE_ONCE(fsk->cyclic.seen_publications, publications);
		WRITE_ONCE(fsk->cyclic.seen_changes, changed);
	}
	return sizeof(head) + head.count * sizeof(*inputs);
}

static bool cyclic_writable(struct fbus_sock *fsk)
{
	return true;
}

static int cyclic_send(struct fbus_sock *fsk, struct msghdr *msg, size_t len)
{
	struct fbus_output one, *outputs = &one;
	size_t count = len / sizeof(one);
	int err;

	if (!count || len % sizeof(one) || count > fsk->line->image->count)
		return -EMSGSIZE;
	if (count > 1)
		outputs = kvmalloc(len, GFP_KERNEL_ACCOUNT);
	if (!outputs)
		return -ENOMEM;
	err = memcpy_from_msg(outputs, msg, len) ?: fbus_sock_lock_line(fsk);
	if (!err) {
		err = fbus_output_commit(fsk, outputs, count);
		fbus_line_unlock(fsk->line);
	}
	if (outputs != &one)
		kvfree(outputs);
	return err;
}

static int set_claim(struct fbus_sock *fsk, sockptr_t value, unsigned int len)
{
	struct fbus_claim claim;
	int zeroed;

	if (len < sizeof(claim) || len > PAGE_SIZE)
		return -EINVAL;
	/* A program from the future is welcome if it asks for nothing new. */
	zeroed = check_zeroed_sockptr(value, sizeof(claim), len - sizeof(claim));
	if (zeroed <= 0)
		return zeroed ?: -E2BIG;
	if (copy_from_sockptr(&claim, value, sizeof(claim)))
		return -EFAULT;
	return fbus_output_claim(fsk, &claim);
}

static int change_claim(struct fbus_sock *fsk, int name, int station)
{
	int err;

	if (station < 0 || station > FBUS_STATION_ALL)
		return -ERANGE;
	err = fbus_sock_lock_line(fsk);
	if (err)
		return err;
	if (name == FBUS_REARM)
		err = fbus_output_rearm(fsk, station);
	else
		err = fbus_output_release(fsk, station, false);
	fbus_line_unlock(fsk->line);
	return err;
}

static int cyclic_setsockopt(struct fbus_sock *fsk, int name, sockptr_t value, unsigned int len)
{
	int number, err;

	switch (name) {
	case FBUS_CLAIM:
		return set_claim(fsk, value, len);
	case FBUS_RELEASE:
	case FBUS_REARM:
		return fbus_sock_get_int(value, len, &number) ?: change_claim(fsk, name, number);
	case FBUS_ON_CHANGE:
		err = fbus_sock_get_int(value, len, &number);
		if (!err)
			WRITE_ONCE(fsk->cyclic.on_change, !!number);
		return err;
	}
	return -ENOPROTOOPT;
}

static const struct file_operations image_fops = {
	.owner = THIS_MODULE,
};

static int cyclic_mmap(struct fbus_sock *fsk, struct vm_area_struct *vma)
{
	struct file *file;
	int err;

	if (vma->vm_flags & (VM_WRITE | VM_EXEC))
		return -EACCES;
	/* A socket's file is always writable, so mprotect() would be allowed. */
	fbus_vm_flags_clear(vma, VM_MAYWRITE | VM_MAYEXEC);

	/* A mapping that held the socket would keep its outputs on after close(). */
	file = anon_inode_getfile("[fieldbus]", &image_fops, NULL, O_RDONLY);
	if (IS_ERR(file))
		return PTR_ERR(file);
	err = remap_vmalloc_range(vma, fsk->line->image, vma->vm_pgoff);
	if (!err)
		vma_set_file(vma, file);
	fput(file);
	return err;
}

const struct fbus_kind fbus_cyclic_kind = {
	.bind = cyclic_bind,
	.unbind = cyclic_unbind,
	.readable = cyclic_readable,
	.writable = cyclic_writable,
	.recv = cyclic_recv,
	.send = cyclic_send,
	.setsockopt = cyclic_setsockopt,
	.mmap = cyclic_mmap,
};
