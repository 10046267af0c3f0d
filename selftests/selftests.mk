# SPDX-License-Identifier: GPL-2.0
# Test programs. scripts/check runs them and sets KERNEL_SOURCE, which has the harness.

SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all
HARNESS = -isystem $(KERNEL_SOURCE)/tools/testing/selftests
TEST_WARNINGS := $(WARNINGS) -Wno-sign-compare -Wno-shadow -Wno-missing-prototypes

# Kernel code sees the shim where it expects the kernel's headers.
SHIM := -Iselftests/host/shim -Iinclude -Idrivers/fieldbus

asan_objects = $(patsubst %.c,$(BUILD)/asan/%.o,$(1))

PORTABLE_KERNEL_SOURCES := $(wildcard drivers/fieldbus/*/engine/*.c)
UNDER_TEST := $(call asan_objects,$(PORTABLE_KERNEL_SOURCES) \
	$(filter-out %/main.c tools/examples/%,$(call sources_in,tools)))
HOST_TESTS := $(patsubst selftests/%.c,$(BUILD)/tests/%,$(wildcard selftests/host/*/*_test.c))
FUZZERS := $(patsubst selftests/host/%.c,$(BUILD)/fuzz/%,$(wildcard selftests/host/*/*_fuzz.c))
UAPI_TESTS := $(patsubst selftests/%.c,$(BUILD)/tests/%,$(wildcard selftests/uapi/*_test.c))
BENCH_PROGRAMS := $(patsubst selftests/bench/%.c,$(BUILD)/bench/bench-%,\
	$(wildcard selftests/bench/*.c))

support_for = $(filter-out %_test.c %_fuzz.c,$(wildcard $(dir selftests/$(1))*.c))

tests: $(HOST_TESTS) $(UAPI_TESTS)
benchmarks: $(BENCH_PROGRAMS)

$(BUILD)/asan/tools/%.o: tools/%.c | $(BUILD)/generated/plants.inc
	@mkdir -p $(@D)
	$(CC) $(TOOL_CPPFLAGS) $(WARNINGS) $(SANITIZE) -MMD -MP -c -o $@ $<

$(BUILD)/asan/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(SHIM) $(TOOL_CPPFLAGS) $(HARNESS) $(TEST_WARNINGS) $(SANITIZE) -MMD -MP -c -o $@ $<

$(BUILD)/asan/all.a: $(UNDER_TEST)
	rm -f $@
	$(AR) rcs --thin $@ $^

# The same again with clang, for libFuzzer. Warnings are gcc's business. Without the last
# flag, which the kernel has too, clang alone would report NULL + 0, the end of an empty array.
FUZZ_CC = clang -w -O1 -gline-tables-only -fsanitize=address,undefined -fno-sanitize-recover=all \
	-fno-delete-null-pointer-checks
fuzz_objects = $(patsubst %.c,$(BUILD)/fuzz/obj/%.o,$(1))

# Rigs and the simulator's models do not guide the fuzzer: they would slow it and lead it astray.
FUZZ_SIM_PARSERS := $(addprefix %/,plant.c keys.c model.c iodd.c fault.c command.c commands.c)
fuzz_is_guide = $(filter-out tools/fbsim/% selftests/%,$(1)) $(filter $(FUZZ_SIM_PARSERS),$(1))
FUZZ_GUIDANCE := -fsanitize=fuzzer-no-link -fno-sanitize-coverage=stack-depth

$(BUILD)/fuzz/obj/%.o: %.c | $(BUILD)/generated/plants.inc
	@mkdir -p $(@D)
	$(FUZZ_CC) $(if $(filter tools/%,$<),,$(SHIM) $(HARNESS) -Iselftests) $(TOOL_CPPFLAGS) \
		$(if $(strip $(call fuzz_is_guide,$<)),$(FUZZ_GUIDANCE)) -MMD -MP -c -o $@ $<

$(BUILD)/fuzz/all.a: $(call fuzz_objects,$(filter-out tools/asictl/% tools/cnetctl/%,\
		$(UNDER_TEST:$(BUILD)/asan/%.o=%.c)))
	rm -f $@
	$(AR) rcs --thin $@ $^

# selftests/host/commands has four tools whole, and takes the calls for which it has a wrapper.
COMMANDS_FUZZER := $(BUILD)/fuzz/commands/commands_fuzz
COMMANDS_TESTS := $(filter $(BUILD)/tests/host/commands/%,$(HOST_TESTS))
COMMANDS_SOURCES := $(call sources_in,tools/asictl tools/cnetctl) tools/iolctl/main.c \
	tools/dconctl/main.c
$(COMMANDS_FUZZER): $(call fuzz_objects,$(COMMANDS_SOURCES))
$(COMMANDS_TESTS): $(call asan_objects,$(COMMANDS_SOURCES) $(wildcard selftests/fuzz/*.c))
$(COMMANDS_FUZZER) $(COMMANDS_TESTS): WRAP = $(patsubst __wrap_%,-Xlinker --wrap=%,\
	$(sort $(shell grep -oh '__wrap_[a-z_]*' selftests/host/commands/*.c)))
$(BUILD)/asan/tools/%/main.o $(BUILD)/fuzz/obj/tools/%/main.o: TOOL_CPPFLAGS += \
	-Dmain=$(notdir $(@D))_main
$(BUILD)/asan/tools/%/main.o: WARNINGS := $(TEST_WARNINGS)
$(BUILD)/asan/selftests/host/commands/%.o $(BUILD)/fuzz/obj/selftests/host/commands/%.o: \
	SHIM := -Iselftests

# For scripts/coverage: the host tests again, in which only the engines count their lines
$(BUILD)/coverage/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(SHIM) $(TOOL_CPPFLAGS) -O0 --coverage -MMD -MP -c -o $@ $<

$(BUILD)/coverage/engines.a: $(patsubst %.c,$(BUILD)/coverage/%.o,$(PORTABLE_KERNEL_SOURCES))
	rm -f $@
	$(AR) rcs --thin $@ $^

$(BUILD)/obj/selftests/%.o: WARNINGS := $(TEST_WARNINGS)
$(BUILD)/obj/selftests/%.o: CPPFLAGS += $(HARNESS)

# The baseline that runs the IO-Link engine in user space
USER_ENGINE := $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard drivers/fieldbus/iolink/engine/*.c))
$(USER_ENGINE) $(BUILD)/obj/selftests/bench/engine.o: CC += $(SHIM)
$(USER_ENGINE): WARNINGS := $(TEST_WARNINGS)
$(BUILD)/bench/bench-engine: $(USER_ENGINE)

.SECONDEXPANSION:
$(HOST_TESTS): $(BUILD)/tests/%: $(BUILD)/asan/selftests/%.o \
		$$(call asan_objects,$$(call support_for,$$*)) $(BUILD)/asan/all.a
	@mkdir -p $(@D)
	$(CC) $(SANITIZE) $(WRAP) -o $@ $(filter %.o,$^) $(filter %.a,$^) $(PACKAGE_LIBS)

$(HOST_TESTS:$(BUILD)/tests/%=$(BUILD)/coverage/%): $(BUILD)/coverage/%: \
		$(BUILD)/asan/selftests/%.o $$(call asan_objects,$$(call support_for,$$*)) \
		$(BUILD)/asan/selftests/host/coverage.o $(BUILD)/coverage/engines.a $(BUILD)/asan/all.a
	@mkdir -p $(@D)
	$(CC) $(SANITIZE) --coverage -Wl,--wrap=_exit -o $@ $^ $(PACKAGE_LIBS)

$(FUZZERS): $(BUILD)/fuzz/%: $$(call fuzz_objects,selftests/host/$$*.c \
		$(wildcard selftests/fuzz/*.c) $$(call support_for,host/$$*)) $(BUILD)/fuzz/all.a
	@mkdir -p $(@D)
	$(FUZZ_CC) -fsanitize=fuzzer $(WRAP) -o $@ $(filter %.o,$^) $(filter %.a,$^) $(PACKAGE_LIBS)

$(filter-out %/compat_test,$(UAPI_TESTS)): $(BUILD)/tests/%: $(BUILD)/obj/selftests/%.o \
		$$(addprefix $(BUILD)/obj/,$$(addsuffix .o,$$(basename $$(call support_for,$$*)))) \
		$(BUILD)/obj/common.a $(LIBRARY)
	@mkdir -p $(@D)
	$(CC) $(LDFLAGS) -Wl,-rpath,'$$ORIGIN/../../lib' -o $@ $^ $(PACKAGE_LIBS)

# Without gcc-multilib, which conflicts with cross compilers and only links the asm folder.
$(BUILD)/tests/uapi/compat_test: selftests/uapi/compat_test.c $(wildcard include/uapi/linux/*/*.h)
	@mkdir -p $(@D)
	$(CC) -m32 -static -D_GNU_SOURCE -Iinclude/uapi $(HARNESS) $(TEST_WARNINGS) $(CFLAGS) \
		-idirafter /usr/include/$(shell $(CC) -print-multiarch) -o $@ $<

$(BENCH_PROGRAMS): $(BUILD)/bench/bench-%: $(BUILD)/obj/selftests/bench/%.o \
		$(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard selftests/bench/lib/*.c)) \
		$(BUILD)/obj/common.a $(LIBRARY)
	@mkdir -p $(@D)
	$(CC) $(LDFLAGS) -Wl,-rpath,'$$ORIGIN/../lib' -o $@ $(filter %.o,$^) \
		$(filter-out %.o,$^) $(PACKAGE_LIBS)

.PHONY: tests benchmarks
