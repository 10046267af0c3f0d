/* SPDX-License-Identifier: GPL-2.0 */
/* Include this after FIXTURE(bus), and its tests run once for each bus. */
FIXTURE_VARIANT(bus) {
	const struct bus *bus;
};

FIXTURE_VARIANT_ADD(bus, asi) { &buses[ASI] };
FIXTURE_VARIANT_ADD(bus, iolink) { &buses[IOLINK] };
FIXTURE_VARIANT_ADD(bus, dcon) { &buses[DCON] };
FIXTURE_VARIANT_ADD(bus, componet) { &buses[COMPONET] };
