// SPDX-License-Identifier: GPL-2.0
/* Files as editors save them, broken files, and files beyond the limits. */
#include <iconv.h>
#include <kselftest_harness.h>
#include <sys/stat.h>

#include "support.h"

#define MIB	(1024 * 1024)

static const char *oven(void)
{
	return content(OVEN, NULL);
}

static const char *recoded(const char *text, const char *encoding)
{
	iconv_t converter = iconv_open(encoding, "UTF-8");
	size_t left = strlen(text), room = 4 * left;
	char *in = (char *)text, *start = kept(malloc(room)), *out = start;

	if (iconv(converter, &in, &left, &out, &room))
		abort();
	iconv_close(converter);
	return write_file("recoded.xml", start, out - start);
}

static char *with_crlf(const char *text)
{
	char *all = kept(calloc(2, strlen(text) + 1)), *out = all;

	for (; *text; *out++ = *text++)
		if (*text == '\n')
			*out++ = '\r';
	return all;
}

TEST(encodings_read_the_same_whatever_is_declared)
{
	static const char *const rows[][3] = {
		{ "UTF-8", "UTF-8", "" }, { "UTF-8", "UTF-8", "\ufeff" },
		{ "UTF-16LE", "UTF-16", "\ufeff" }, { "UTF-16BE", "UTF-16", "\ufeff" },
		{ "UTF-16LE", "UTF-16", "" }, { "UTF-16BE", "UTF-16", "" },
		{ "UTF-16LE", "UTF-8", "\ufeff" }, { "UTF-8", "UTF-16", "" },
		{ "UTF-32LE", "UTF-8", "\ufeff" }, { "LATIN1", "ISO-8859-1", "" },
		{ "LATIN1", "UTF-8", "" }, { "UTF-8", "ISO-8859-1", "" }, { "CP850", "IBM850", "" },
	};

	for (size_t i = 0; i < 2 * ARRAY_SIZE(rows); i++) {
		const char *const *row = rows[i / 2];
		char *text = kept(text_format("%s%s", row[2], replaced(oven(), "UTF-8", row[1])));
		struct fbus_iodd *iodd =
			load(recoded(i % 2 ? with_crlf(text) : text, row[0]), NULL);

		EXPECT_STREQ("Größe: 20 °C ± 1",
			     fbus_iodd_item_description(item_named(iodd, "64")));
		EXPECT_STREQ("Temperature=20.4 °C|Door=Open",
			     decoded(fbus_iodd_inputs(iodd), "00000331"));
		fbus_iodd_free(iodd);
	}
}

TEST(other_case_and_stray_spaces_read_the_same)
{
	static const char *const rows[][2] = {
		{ "Low\" gradient=", "Low\" Gradient=" },
		{ "<VariableRef variableId=\"V_High", "<variableref variableId=\" V_High " },
		{ "<StdVariableRef id=\"V_Appl", "<StdVariableRef ID=\" v_appl" },
		{ "\"IntegerT\"", "\"integert \"" }, { "\"rw\"", "\" RW\"" },
		{ "\"COM3\"", "\"com3 \"" }, { "Revision=\"V1.0\"", "Revision=\" v1.0\"" },
		{ "\"true\"", "\"True \"" }, { "value=\"Gauge\"", "Value=\" Gauge \"" },
	};
	const char *text = content(GAUGE, NULL);
	struct fbus_iodd *iodd;

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++)
		text = replaced(text, rows[i][0], rows[i][1]);
	iodd = load(write_text("typed.xml", text), NULL);
	EXPECT_STREQ("Low=1.25 bar", decoded(fbus_iodd_var_at(iodd, 64), "007d"));
	EXPECT_STREQ("High=1.25 bar", decoded(fbus_iodd_var_at(iodd, 65), "007d"));
	EXPECT_STREQ("Pressure=-0.01 bar", decoded(fbus_iodd_inputs(iodd), "ffffff"));
	EXPECT_NE(NULL, fbus_iodd_var_at(iodd, 0x18));
	EXPECT_EQ(230400, fbus_iodd_number(iodd, FBUS_IODD_BIT_RATE));
	EXPECT_EQ(0x10, fbus_iodd_number(iodd, FBUS_IODD_REVISION));
	EXPECT_EQ(1, fbus_iodd_number(iodd, FBUS_IODD_HAS_SIO));
	EXPECT_STREQ(" Gauge ", fbus_iodd_text(iodd, FBUS_IODD_DEVICE_NAME));
	fbus_iodd_free(iodd);
}

/* By that ID fbgateway sees that the outputs which it is sending now mean something else. */
TEST(each_layout_keeps_its_id_also_in_the_standards_variable)
{
	const char *text = replaced(oven(), "<VariableCollection>",
				    "<VariableCollection><StdVariableRef id='V_ProcessDataOutput'/>");
	struct fbus_iodd *iodd = load(write_text("outputs.xml", text), NULL);

	EXPECT_STREQ("PO_Short", fbus_iodd_var_id(fbus_iodd_outputs(iodd)));
	assume(iodd, "layout", "energy");
	EXPECT_STREQ("PO_Energy", fbus_iodd_var_id(fbus_iodd_outputs(iodd)));
	EXPECT_EQ(fbus_iodd_item(fbus_iodd_outputs(iodd), 1),
		  item_named(iodd, "V_ProcessDataOutput.fan"));
	fbus_iodd_free(iodd);
}

static unsigned int line_of(const char *text, const char *part)
{
	unsigned int line = 1;

	for (const char *end = strstr(text, part); text < end; text++)
		line += *text == '\n';
	return line;
}

TEST(a_mistake_is_named_with_its_line)
{
	static const char *const rows[][3] = {
		{ "index=\"65\"", "index=65", "broken XML" },
		{ "index=\"65\"", "index=\"65536\"", "index must be a number from 0 to 65535" },
		{ "index=\"65\"", "", "<Variable> lacks the attribute index" },
		{ "index=\"65\"", "index=\"64\"", "index 64 is also used in line" },
		{ "id=\"V_Unit\"", "id=\"V_SP\"", "the id 'V_SP' is also used in line" },
		{ "accessRights=\"rw\"", "accessRights=\"w\"", "accessRights must be ro, wo" },
		{ "textId=\"T_Door\"", "textId=\"T_X\"", "textId 'T_X' is not defined" },
		{ "datatypeId=\"D_Temperature\"", "datatypeId=\"D\"", "datatypeId 'D' is not" },
		{ "menuId=\"M_AlarmF\"", "menuId=\"M\"", "menuId 'M' is not defined" },
		{ "\"TimeT\"", "\"DateT\"", "'DateT' is not a simple data type" },
		{ "bitLength=\"14\"", "bitLength=\"65\"", "bitLength must be a number" },
		{ "bitOffset=\"24\"", "bitOffset=\"27\"", "the item reaches beyond" },
		{ "subindex=\"4\"", "subindex=\"1\"", "subindex 1 is used twice" },
		{ "upperValue=\"3000\"", "upperValue=\"-501\"", "lowerValue is above upperValue" },
		{ "defaultValue=\"1800\"", "defaultValue=\"9000\"", "defaultValue '9000' does" },
		{ "gradient=\"0.1\"", "gradient=\"0,1\"", "gradient must be a decimal number" },
		{ "gradient=\"0.1\"", "gradient=\"0\"", "gradient must not be zero" },
		{ "\"PI_Short\" bitLength=\"32\"", "\"PI_Short\" bitLength=\"8\"",
		  "the data type" },
		{ "value=\"Door\"", "value=\"&door;\"", "broken XML" },
		{ "value=\"Door\"", "value=\"\xff\"", "this is not valid UTF-8" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		const char *text = with_crlf(replaced(oven(), rows[i][0], rows[i][1]));
		char *message = kept(text_format("/bad.xml:%u: %s", line_of(oven(), rows[i][0]),
						 rows[i][2]));

		EXPECT_IN(message, load_error(write_text("bad.xml", text)));
	}
}

TEST(other_files_are_named_for_what_they_are)
{
	ASSERT_EQ(0, mkfifo(scratch("fifo"), 0600));
	EXPECT_IN("is not a file", load_error(scratch("fifo")));
	EXPECT_IN("is not a file", load_error(scratch("")));
	EXPECT_IN("No such file", load_error(scratch("absent.xml")));
	EXPECT_IN("empty.xml:1:", load_error(write_text("empty.xml", "")));
	EXPECT_IN("this is no IODD", load_error(write_text("page.xml", "<html/>")));
	EXPECT_IN("neither XML nor a zip", load_error(write_file("logo.png", "PNG\0\0\0", 6)));
	EXPECT_IN("is a language file", load_error(OVEN_DE));
	EXPECT_IN("cut.xml:", load_error(write_file("cut.xml", oven(), 5000)));
	EXPECT_IN("KLINGON is not known",
		  load_error(recoded(replaced(oven(), "UTF-8", "KLINGON"), "LATIN1")));
}

TEST(a_document_type_is_refused_before_any_entity)
{
	const char *other = write_text("other.txt", "<!ENTITY a 'b'>");
	const char *const types[] = {
		"<!DOCTYPE IODevice [<!ENTITY a 'aaaa'><!ENTITY b '&a;&a;&a;&a;'>]>",
		kept(text_format("<!DOCTYPE IODevice [<!ENTITY b SYSTEM 'file://%s'>]>", other)),
		kept(text_format("<!DOCTYPE IODevice SYSTEM 'file://%s'>", other)),
	};

	for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
		char *text =
			replaced(replaced(oven(), "<!-- SPDX", "TYPE<!-- SPDX"), "TYPE", types[i]);

		EXPECT_IN(":2: an IODD has no DOCTYPE",
			  load_error(write_text("a.xml", replaced(text, "\"Door\"", "\"&b;\""))));
	}
}

static const char *error_with(const char *extra)
{
	char *text = replaced(oven(), "<Test/>", extra);

	return load_error(write_text("big.xml", text));
}

static const char *nested(int depth)
{
	return kept(text_format("%s%s", repeated("<a>", depth), repeated("</a>", depth)));
}

static const char *attributes(int count)
{
	char *text = kept(calloc(count + 1, 16)), *out = stpcpy(text, "<a");

	while (count--)
		out += sprintf(out, " a%d=''", count);
	strcpy(out, "/>");
	return text;
}

TEST(limits_hold)
{
	const char *big = write_text("huge.xml", "<");

	ASSERT_EQ(0, truncate(big, 16 * MIB + 1));
	EXPECT_IN("larger than 16 MiB", load_error(big));
	EXPECT_STREQ("", error_with(nested(30)));
	EXPECT_IN("nested more than 32 deep", error_with(nested(31)));
	EXPECT_IN("nested more than 32 deep", error_with(nested(100000)));
	EXPECT_IN("more than 250000 elements", error_with(repeated("<a/>", 250000)));
	EXPECT_STREQ("", error_with(attributes(64)));
	EXPECT_IN("more than 64 attributes", error_with(attributes(65)));
	EXPECT_IN("more than 64 attributes", error_with(attributes(500000)));
	EXPECT_IN("longer than 16 KiB",
		  error_with(kept(text_format("<a b='%s' c=''/>", repeated("x", 16385)))));
}

/* Each has 255 items. */
static char *with_arrays(int count)
{
	char *list = kept(calloc(count, 128)), *out = list;

	for (int i = 0; i < count; i++)
		out += sprintf(out, "<Variable id='V%d' index='%d' accessRights='ro'>%s</Variable>",
			       i, 1000 + i, "<DatatypeRef datatypeId='A'/>");
	strcpy(out, "</VariableCollection>");
	return replaced(replaced(oven(), "</VariableCollection>", list), "</DatatypeCollection>",
			"<Datatype id='A' xsi:type='ArrayT' count='255'><SimpleDatatype xsi:type='BooleanT'/></Datatype></DatatypeCollection>");
}

TEST(a_shared_type_cannot_multiply_without_end)
{
	EXPECT_IN("more than 65536 items", load_error(write_text("many.xml", with_arrays(300))));
}

TEST(nor_can_the_descriptions_in_a_zip_file)
{
	const char *large = with_arrays(250);
	struct member members[40];

	for (size_t i = 0; i < ARRAY_SIZE(members); i++)
		members[i] = (struct member){
			kept(text_format("%zu.xml", i)),
			replaced(large, "deviceId=\"100", kept(text_format("deviceId=\"%zu", i))),
		};
	EXPECT_IN("more than 256 MiB",
		  load_error(write_zip("large.zip", members, ARRAY_SIZE(members))));
}

TEST(menus_may_form_a_circle)
{
	char *text = replaced(oven(), "<Menu id=\"M_AlarmC\">",
			      "<Menu id='M_AlarmC'><MenuRef menuId='M_Parameters'/>");

	EXPECT_STREQ("", load_error(write_text("circle.xml", text)));
}

#define ZIP(...) ({ \
	const struct member list[] = { __VA_ARGS__ }; \
	write_zip("vendor.zip", list, ARRAY_SIZE(list)); \
})

TEST(a_zip_file_brings_its_languages)
{
	const char *old = replaced(oven(), "iolinkRevision=\"V1.1\"", "iolinkRevision=\"V1.0\"");
	struct fbus_iodd *iodd = load(ZIP({ "a/old.xml", old }, { "a/logo.png", "PNG" },
					  { "a/Oven-de.XML", content(OVEN_DE, NULL) },
					  { "__MACOSX/a/._Oven.XML", "junk" },
					  { "notes.xml", "<a/>" }, { "a/Oven.XML", oven() }), "de");

	EXPECT_EQ(0x11, fbus_iodd_number(iodd, FBUS_IODD_REVISION));
	EXPECT_STREQ("Sollwert", fbus_iodd_item_name(item_named(iodd, "64")));
	fbus_iodd_free(iodd);
}

TEST(bad_zip_files_are_refused)
{
	struct member *many = (void *)kept(calloc(4097, sizeof(*many)));
	const char *blank = repeated(" ", 16 * MIB);
	size_t len;
	char *zip;

	EXPECT_IN("holds no IODD", load_error(ZIP({ "inner.zip", "PK" })));
	EXPECT_IN("several devices",
		  load_error(ZIP({ "a.xml", oven() }, { "b.xml", content(GAUGE, NULL) })));
	EXPECT_IN("vendor.zip/b.xml:2: broken XML",
		  load_error(ZIP({ "a.xml", oven() }, { "b.xml", "<a>\n</b>" })));
	EXPECT_IN("larger than 16 MiB", load_error(ZIP({ "a.xml", oven(), 4000U * MIB })));
	EXPECT_IN("is damaged", load_error(ZIP({ "a.xml", blank, 1000 })));
	EXPECT_IN("is damaged", load_error(ZIP({ "a.xml", oven(), MIB })));
	EXPECT_IN("larger than 64 MiB",
		  load_error(ZIP({ "a.xml", blank }, { "b.xml", blank }, { "c.xml", blank },
				 { "d.xml", blank }, { "e.xml", "<a/>" })));
	for (int i = 0; i < 4097; i++)
		many[i] = (struct member){ kept(text_format("%d.png", i)), "" };
	EXPECT_IN("more than 4096 files", load_error(write_zip("many.zip", many, 4097)));

	zip = content(ZIP({ "a.xml", oven() }), &len);
	EXPECT_IN("damaged zip file", load_error(write_file("cut.zip", zip, len / 2)));
	zip[len / 2] ^= 1;
	EXPECT_IN("is damaged", load_error(write_file("flipped.zip", zip, len)));
}

static void use_all(const struct fbus_iodd *iodd)
{
	uint8_t data[FBUS_IODD_DATA_MAX];
	const struct fbus_iodd_item *item;
	const struct fbus_iodd_var *var;
	char text[FBUS_IODD_TEXT_MAX];

	for (size_t n = 0; (var = fbus_iodd_var(iodd, n)); n++) {
		int len = fbus_iodd_var_default(var, data);

		for (size_t m = 0; (item = fbus_iodd_item(var, m)); m++) {
			fbus_iodd_item_allowed(item, text, sizeof(text));
			fbus_iodd_get_text(item, data, len, FBUS_IODD_EXACT, text, sizeof(text));
			fbus_iodd_set_text(handle(), item, text, data);
		}
	}
}

/* Under the sanitizers: with any attribute changed, a file is either refused or safe to use. */
TEST(changed_attributes_do_no_harm)
{
	static const char *const values[] = {
		"", "0", "1", "7", "63", "64", "232", "255", "-1", "1855", "1e30", "40", "ArrayT",
		"RecordT", "StringT", "BooleanT", "TimeT", "V_Unit", "V_Limits", "V_ProcessDataInput",
		"V_DirectParameters_2", "M_Parameters",
	};
	const char *text = oven(), *end = strstr(text, "<ExternalTextCollection");
	unsigned short seed[3] = { 1, 2, 3 };
	int loaded = 0, refused = 0;

	for (const char *at = strstr(text, "=\""); at < end; at = strstr(at + 1, "=\"")) {
		char *changed = text_format("%.*s=\"%s%s", (int)(at - text), text,
					    values[nrand48(seed) % ARRAY_SIZE(values)],
					    strchr(at + 2, '"'));
		struct fbus_iodd *iodd;

		if (fbus_iodd_load(handle(), write_text("changed.xml", changed), NULL, &iodd)) {
			EXPECT_IN("changed.xml:", fbus_error(handle()));
			refused++;
		} else {
			use_all(iodd);
			fbus_iodd_free(iodd);
			loaded++;
		}
		free(changed);
	}
	EXPECT_LT(50, loaded);
	EXPECT_LT(50, refused);
}

TEST_HARNESS_MAIN
