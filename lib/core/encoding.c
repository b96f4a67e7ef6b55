#include "core/encoding.h"

#include "core/memory.h"
#include "core/text.h"

#include <string.h>

enum {
    BYTE_ORDER_MARK = 0xFEFF,
    END_OF_DOS_FILE = 0x1A,
};

typedef struct encoding {
    size_t unit; /* 1 for UTF-8 and code pages, 2 for UTF-16, 4 for UTF-32 */
    bool big_endian;
} encoding;

static bool starts_with(const char *bytes, size_t size, const char *mark, size_t length)
{
    return size >= length && memcmp(bytes, mark, length) == 0;
}

static pskh_status refuse_other_formats(const char *bytes, size_t size)
{
    static const struct {
        const char *mark, *advice;
    } formats[] = {
        {"\x93NUMPY", "a NumPy array, not text; load it from Python, or save it with numpy.savetxt"},
        {"MATLAB 5.0 MAT", "a MATLAB file, not text; load it from Python, or save it with writematrix"},
        {"MATLAB 7.3 MAT", "a MATLAB file, not text; save it with writematrix"},
        {"PK\3\4", "a spreadsheet or a ZIP archive, not text; save it as CSV"},
        {"\xD0\xCF\x11\xE0", "a spreadsheet, not text; save it as CSV"},
        {"\x1F\x8B", "compressed; unpack it first"},
    };
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (starts_with(bytes, size, formats[i].mark, strlen(formats[i].mark)))
            return REFUSE(PSKH_ERROR_FORMAT, "the file is %s", formats[i].advice);
    return PSKH_OK;
}

static encoding find_encoding(const char *bytes, size_t size)
{
    if (starts_with(bytes, size, "\xFF\xFE\0\0", 4))
        return (encoding){4, false};
    if (starts_with(bytes, size, "\0\0\xFE\xFF", 4))
        return (encoding){4, true};
    if (starts_with(bytes, size, "\xFF\xFE", 2))
        return (encoding){2, false};
    if (starts_with(bytes, size, "\xFE\xFF", 2))
        return (encoding){2, true};

    /* UTF-16 without a mark: one byte of each digit is zero. */
    size_t zeros[2] = {0, 0};
    const size_t sample = size_min(size, 4096);
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += bytes[i] == 0;
    const bool big_endian = zeros[0] > zeros[1];
    const bool wide = zeros[!big_endian] > sample / 4 && zeros[big_endian] <= sample / 16;
    return (encoding){wide ? 2 : 1, big_endian};
}

/* The bytes that the Windows code pages 1250 to 1258 share, and that can stand beside a number. */
static uint32_t from_code_page(unsigned char byte)
{
    switch (byte) {
    case 0x85:
        return 0x2026;
    case 0x91:
    case 0x92:
    case 0x93:
    case 0x94:
        return '"';
    case 0x96:
        return '-';
    case 0xA0:
        return ' ';
    default:
        return '?';
    }
}

/* Gives the number of bytes taken. */
static size_t read_character(const char *bytes, size_t size, encoding form, uint32_t *character)
{
    if (form.unit == 1) {
        const size_t length = text_read_utf8(bytes, size, character);
        if (length == 0)
            *character = from_code_page((unsigned char)bytes[0]);
        return size_max(length, 1);
    }
    *character = 0;
    for (size_t i = 0; i < form.unit; i++)
        *character = *character << 8 | (unsigned char)bytes[form.big_endian ? i : form.unit - 1 - i];
    return form.unit;
}

/* Gives 0 for a character that cannot be seen. */
static char plain_form(uint32_t character)
{
    if (character == '\r' || character == 0x85 || character == 0x2028 || character == 0x2029)
        return '\n';
    if (character == '\f' || character == '\v' || character == 0xA0 || character == 0x202F ||
        character == 0x3000 || (character >= 0x2000 && character <= 0x200A))
        return ' ';
    if (character == BYTE_ORDER_MARK || character == END_OF_DOS_FILE || character == 0x2060 ||
        (character >= 0x200B && character <= 0x200F))
        return 0;
    if (character == 0x2212 || (character >= 0x2010 && character <= 0x2013))
        return '-';
    if (character >= 0x2018 && character <= 0x201F)
        return '"';
    if (character >= 0xFF01 && character <= 0xFF5E) /* full-width forms */
        return (char)(character - 0xFF01 + '!');
    const bool printable = character >= ' ' && character <= '~';
    return printable || character == '\t' || character == '\n' ? (char)character : '?';
}

static pskh_status convert(const char *bytes, size_t size, encoding form, char *out)
{
    size_t line = 1;
    uint32_t previous = 0;
    for (size_t at = 0; at < size;) {
        uint32_t character = 0;
        at += read_character(bytes + at, size - at, form, &character);
        if (character == 0)
            return REFUSE(PSKH_ERROR_FORMAT, "line %zu has a zero byte; the file is damaged or not text",
                          line);
        const char plain = plain_form(character);
        if (plain != 0 && !(character == '\n' && previous == '\r')) {
            *out++ = plain;
            line += plain == '\n';
        }
        previous = character;
    }
    *out = '\n';
    return PSKH_OK;
}

pskh_status decode_text(const char *bytes, size_t size, char **text)
{
    *text = NULL;
    TRY(refuse_other_formats(bytes, size));
    const encoding form = find_encoding(bytes, size);
    if (size % form.unit != 0)
        return REFUSE(PSKH_ERROR_FORMAT, "the file looks like UTF-%zu, but ends within a character",
                      8 * form.unit);
    TRY(ALLOCATE(*text, size / form.unit + 2));
    const pskh_status status = convert(bytes, size, form, *text);
    if (status != PSKH_OK) {
        deallocate(*text);
        *text = NULL;
    }
    return status;
}
