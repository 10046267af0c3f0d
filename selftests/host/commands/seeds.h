/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SELFTESTS_COMMANDS_SEEDS_H
#define SELFTESTS_COMMANDS_SEEDS_H

#include <common/cli.h>

/* In an input, a word of just the octet OPTION + N is the verb's option number N. */
#define OPTION	0x80

void seed_tool(const struct cli_tool *tool);

#endif /* SELFTESTS_COMMANDS_SEEDS_H */
