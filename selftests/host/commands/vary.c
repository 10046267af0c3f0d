// SPDX-License-Identifier: GPL-2.0
/* Where the input strikes, it replaces what is usual. */
#include "kernel.h"

/* Beyond every enum of today */
#define LATER_VALUE	40

/* A bit for each of the next enums, round and round */
static uint16_t later;

void vary_begin(uint16_t later_enums)
{
	later = later_enums;
	/* The first call always strikes, and says when the next does. */
	fuzz_strikes();
}

static uint64_t any_number(void)
{
	uint64_t number = 0;

	/* Small numbers and those near the top are the ones that mean something. */
	fuzz_take(&number, sizeof(number));
	return fuzz_pick(4) ? number : ~number;
}

uint64_t vary(uint64_t usual, uint64_t max)
{
	if (!fuzz_strikes())
		return usual;
	return max == UINT64_MAX ? any_number() : any_number() % (max + 1);
}

/* A later kernel may have any value. */
uint32_t vary_enum(uint32_t usual)
{
	later = later << 1 | later >> 15;
	if (later & 1)
		return LATER_VALUE;
	if (!fuzz_strikes())
		return usual;
	return fuzz_pick(4) ? fuzz_pick(24) : any_number();
}

/* Writes @min to @max octets, and returns how many. Without @usual they are zeros. */
size_t vary_octets(void *data, const void *usual, size_t len, size_t min, size_t max)
{
	size_t at;

	memset(data, 0, max);
	if (usual)
		memcpy(data, usual, len);
	if (!fuzz_strikes())
		return len;

	if (!fuzz_pick(3)) {
		size_t old = len;

		len = min + fuzz_pick(max - min + 1);
		if (len > old)
			memset(data + old, fuzz_pick(256), len - old);
	}
	at = fuzz_pick(2) ? 0 : fuzz_pick(len + 1);
	fuzz_take(data + at, len - at);
	return len;
}

/* 0 or a positive errno. It is rare, since it ends most commands. */
int vary_error(void)
{
	static const int errors[] = {
		EPERM, ENODEV, ENETDOWN, ERANGE, EHOSTUNREACH, EBUSY, EACCES, ETIMEDOUT, ECONNRESET,
		ECANCELED, EMSGSIZE, EINVAL, ENOENT, EALREADY, EOPNOTSUPP, EAGAIN, ENOMEM,
	};

	return fuzz_strikes() && !fuzz_pick(4) ? FUZZ_ONE_OF(errors) : 0;
}
