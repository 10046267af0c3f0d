// SPDX-License-Identifier: LGPL-2.1-only
/* Memory that lives as long as a description. */
#include "model.h"

#define CHUNK_SIZE	65536

struct iodd_chunk {
	struct iodd_chunk *next;
	max_align_t data[];
};

void *iodd_arena_alloc(struct iodd_arena *arena, size_t size)
{
	size = (size + __alignof__(max_align_t) - 1) & -__alignof__(max_align_t);
	if (size > arena->left || !arena->chunks) {
		size_t room = size > CHUNK_SIZE ? size : CHUNK_SIZE;
		struct iodd_chunk *chunk = calloc(1, sizeof(*chunk) + room);

		if (!chunk)
			return NULL;
		chunk->next = arena->chunks;
		arena->chunks = chunk;
		arena->left = room;
		arena->size += room;
	}
	arena->left -= size;
	return (char *)arena->chunks->data + arena->left;
}

void iodd_arena_free(struct iodd_arena *arena)
{
	for (struct iodd_chunk *chunk = arena->chunks, *next; chunk; chunk = next) {
		next = chunk->next;
		free(chunk);
	}
	*arena = (struct iodd_arena){};
}
