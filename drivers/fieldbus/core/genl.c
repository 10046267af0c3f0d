// SPDX-License-Identifier: GPL-2.0
/* What the netlink families of the core and of all buses do alike. */
#include "core.h"

/* The most that a fill function may add */
#define MESSAGE_SIZE	7000

static const struct genl_multicast_group groups[] = {
	{ .name = FIELDBUS_MCGRP_MONITOR },
};

/**
 * fbus_genl_register() - register a family, with the one group "monitor"
 * @genl: the family
 *
 * Return: 0 or a negative errno.
 */
int fbus_genl_register(const struct fbus_genl *genl)
{
	struct genl_family *family = genl->family;

	family->netnsok = true;
	family->parallel_ops = true;
	family->mcgrps = groups;
	family->n_mcgrps = ARRAY_SIZE(groups);
	return genl_register_family(family);
}
EXPORT_SYMBOL_GPL(fbus_genl_register);

/**
 * fbus_genl_unregister() - undo fbus_genl_register()
 * @genl: the family, whose bus has no lines
 */
void fbus_genl_unregister(const struct fbus_genl *genl)
{
	genl_unregister_family(genl->family);
}
EXPORT_SYMBOL_GPL(fbus_genl_unregister);

static struct fbus_line *find_line(const struct fbus_genl *genl, struct net *net,
				   const struct nlattr *attr, struct netlink_ext_ack *extack)
{
	struct fbus_line *line = fbus_line_lookup(net, nla_get_u32(attr));

	if (!line) {
		NL_SET_ERR_MSG_ATTR(extack, attr, "there is no such line");
		return ERR_PTR(-ENODEV);
	}
	if (genl->master && line->master != genl->master) {
		fbus_line_put(line);
		NL_SET_ERR_MSG_ATTR(extack, attr, "this line belongs to another bus");
		return ERR_PTR(-EMEDIUMTYPE);
	}
	return line;
}

/* Returns the line that a request names, held, or an ERR_PTR. */
struct fbus_line *fbus_genl_find_line(const struct fbus_genl *genl, struct genl_info *info)
{
	if (GENL_REQ_ATTR_CHECK(info, genl->ifindex_attr)) {
		GENL_SET_ERR_MSG(info, "the request names no line");
		return ERR_PTR(-EINVAL);
	}
	return find_line(genl, genl_info_net(info), info->attrs[genl->ifindex_attr], info->extack);
}

/**
 * fbus_genl_change() - carry a request out on the line that it names
 * @genl: the family
 * @info: the request
 * @change: called unless there is no such line
 *
 * Return: 0, or a negative errno with the extended ack set.
 */
int fbus_genl_change(const struct fbus_genl *genl, struct genl_info *info, fbus_change_fn *change)
{
	struct fbus_line *line = fbus_genl_find_line(genl, info);
	int err = -ENODEV;

	if (IS_ERR(line))
		return PTR_ERR(line);
	fbus_line_lock(line);
	if (line->listed)
		err = change(line, info);
	else
		GENL_SET_ERR_MSG(info, "the line is gone");
	fbus_line_unlock(line);
	fbus_line_put(line);
	return err;
}
EXPORT_SYMBOL_GPL(fbus_genl_change);

/* Completes the message begun at @head, or takes it back. */
static int fill_message(const struct fbus_genl *genl, struct sk_buff *skb, void *head,
			struct fbus_line *line, fbus_fill_fn *fill, unsigned int index)
{
	int err = -ENODEV;

	if (!head)
		return -EMSGSIZE;
	fbus_line_lock(line);
	if (line->listed)
		err = nla_put_u32(skb, genl->ifindex_attr, line->dev->ifindex) ?:
		      fill(skb, line, index);
	fbus_line_unlock(line);
	if (err)
		genlmsg_cancel(skb, head);
	else
		genlmsg_end(skb, head);
	return err;
}

int fbus_genl_reply_sized(const struct fbus_genl *genl, struct genl_info *info,
			  fbus_fill_fn *fill, unsigned int index, size_t size)
{
	struct fbus_line *line = fbus_genl_find_line(genl, info);
	struct sk_buff *skb;
	int err = -ENOMEM;

	if (IS_ERR(line))
		return PTR_ERR(line);
	skb = genlmsg_new(size, GFP_KERNEL);
	if (skb) {
		void *head = genlmsg_put_reply(skb, info, genl->family, 0, info->genlhdr->cmd);

		err = fill_message(genl, skb, head, line, fill, index);
	}
	fbus_line_put(line);
	if (!err)
		return genlmsg_reply(skb, info);

	nlmsg_free(skb);
	if (err == -ENODEV)
		GENL_SET_ERR_MSG(info, "the line is gone");
	else if (err == -ENOENT)
		GENL_SET_ERR_MSG(info, "the line has nothing of the kind");
	return err;
}

/**
 * fbus_genl_reply() - answer a request with one message about its line
 * @genl: the family
 * @info: the request
 * @fill: adds up to 7000 octets after the ifindex
 * @index: for @fill
 *
 * Return: 0 or a negative errno.
 */
int fbus_genl_reply(const struct fbus_genl *genl, struct genl_info *info, fbus_fill_fn *fill,
		    unsigned int index)
{
	return fbus_genl_reply_sized(genl, info, fill, index, MESSAGE_SIZE);
}
EXPORT_SYMBOL_GPL(fbus_genl_reply);

/* Where a dump goes on */
struct dump_place {
	int ifindex;
	unsigned int index;
};

static int dump_line(const struct fbus_genl *genl, struct sk_buff *skb, struct netlink_callback *cb,
		     struct fbus_line *line, fbus_fill_fn *fill, unsigned int count)
{
	const struct genlmsghdr *request = nlmsg_data(cb->nlh);
	struct dump_place *place = (void *)cb->ctx;

	/* The core's own family has an index for the line and one for each station. */
	if (!genl->master)
		count = min(count, line->image->count + 1U);
	for (; place->index < count; place->index++) {
		void *head = genlmsg_put(skb, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq,
					 genl->family, NLM_F_MULTI, request->cmd);
		int err = fill_message(genl, skb, head, line, fill, place->index);

		if (err && err != -ENOENT)
			return err == -ENODEV ? 0 : err;
	}
	return 0;
}

static int dump_lines(const struct fbus_genl *genl, struct sk_buff *skb,
		      struct netlink_callback *cb, fbus_fill_fn *fill, unsigned int count)
{
	struct dump_place *place = (void *)cb->ctx;
	struct fbus_line *line;

	while ((line = fbus_line_next(sock_net(cb->skb->sk), place->ifindex))) {
		int ifindex = READ_ONCE(line->dev->ifindex);
		int err = 0;

		if (ifindex != place->ifindex)
			*place = (struct dump_place){ ifindex };
		if (!genl->master || line->master == genl->master)
			err = dump_line(genl, skb, cb, line, fill, count);
		fbus_line_put(line);
		if (err || ifindex == INT_MAX)
			return err;
		*place = (struct dump_place){ ifindex + 1 };
	}
	return 0;
}

/**
 * fbus_genl_dump() - dump the line that the request names, or else all
 * @genl: the family
 * @skb: as given to the dumpit function
 * @cb: likewise; its context is used up
 * @fill: adds up to 3500 octets after the ifindex
 * @count: messages per line
 *
 * Return: what a dumpit function returns.
 */
int fbus_genl_dump(const struct fbus_genl *genl, struct sk_buff *skb, struct netlink_callback *cb,
		   fbus_fill_fn *fill, unsigned int count)
{
	struct nlattr **attrs = fbus_dump_attrs(cb);
	struct fbus_line *line;
	int err;

	if (attrs && attrs[genl->ifindex_attr]) {
		line = find_line(genl, sock_net(cb->skb->sk), attrs[genl->ifindex_attr],
				 cb->extack);
		if (IS_ERR(line))
			return PTR_ERR(line);
		err = dump_line(genl, skb, cb, line, fill, count);
		fbus_line_put(line);
	} else {
		err = dump_lines(genl, skb, cb, fill, count);
	}
	return err == -EMSGSIZE && skb->len ? skb->len : err;
}
EXPORT_SYMBOL_GPL(fbus_genl_dump);

/**
 * fbus_genl_multicast() - send a notification about a line, if anybody listens
 * @genl: the family
 * @line: the line
 * @cmd: the notification
 * @fill: adds up to 7000 octets after the ifindex
 * @index: for @fill
 */
void fbus_genl_multicast(const struct fbus_genl *genl, struct fbus_line *line, u8 cmd,
			 fbus_fill_fn *fill, unsigned int index)
{
	struct net *net = NULL;
	struct sk_buff *skb;

	fbus_line_lock(line);
	if (line->listed)
		net = maybe_get_net(dev_net(line->dev));
	fbus_line_unlock(line);
	if (!net)
		return;
	if (!genl_has_listeners(genl->family, net, 0))
		goto out;

	skb = genlmsg_new(MESSAGE_SIZE, GFP_KERNEL);
	if (!skb)
		genl_set_err(genl->family, net, 0, 0, -ENOBUFS);
	else if (fill_message(genl, skb, genlmsg_put(skb, 0, 0, genl->family, 0, cmd), line, fill,
			      index))
		nlmsg_free(skb);
	else
		genlmsg_multicast_netns(genl->family, net, skb, 0, 0, GFP_KERNEL);
out:
	put_net(net);
}
EXPORT_SYMBOL_GPL(fbus_genl_multicast);

int fbus_refuse(struct netlink_ext_ack *extack, const char *why, int err)
{
	if (extack)
		extack->_msg = why;
	return err;
}
EXPORT_SYMBOL_GPL(fbus_refuse);
