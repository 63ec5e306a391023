#include "support/packing.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { HEAD_SIZE = 512 };

#define AT(offset, magic) offset, magic, sizeof(magic) - 1
#define COMPRESSED(format) "it is compressed with " format "; unpack it first"

/* No signature is one with which a text could start. */
static const struct {
    size_t offset;
    const char *magic;
    size_t length;
    const char *finding;
} packings[] = {
    {AT(0, "\x1F\x8B"), COMPRESSED("gzip")},
    {AT(0, "\x1F\x9D"), COMPRESSED("compress")},
    {AT(4, "1AY&SY"), COMPRESSED("bzip2")},
    {AT(4, "\x17\x72\x45\x38\x50\x90"), COMPRESSED("bzip2")}, /* an empty file */
    {AT(0, "\xFD\x37zXZ\0"), COMPRESSED("xz")},
    {AT(0, "\x5D\0\0\x80\0"), COMPRESSED("lzma")},
    {AT(0, "LZIP\x01"), COMPRESSED("lzip")},
    {AT(0, "\x28\xB5\x2F\xFD"), COMPRESSED("zstd")},
    {AT(0, "\x50\x2A\x4D\x18"), COMPRESSED("zstd")}, /* by pzstd */
    {AT(0, "\x04\x22\x4D\x18"), COMPRESSED("lz4")},
    {AT(0, "7z\xBC\xAF\x27\x1C"), COMPRESSED("7-Zip")},
    {AT(0, "Rar!\x1A\x07"), COMPRESSED("RAR")},
    {AT(0, "PK\x03\x04"),
     COMPRESSED("zip, as .xlsx, .ods and .npz files also are") ", or save the sheet as CSV"},
    {AT(257, "ustar\0"), "it is a tar archive; unpack it first"},
    {AT(257, "ustar  \0"), "it is a tar archive; unpack it first"},
    {AT(0, "\xD0\xCF\x11\xE0"), "it is an Office file, such as .xls; save the sheet as CSV"},
    {AT(0, "PAR1\x15"), "it is a Parquet file; save it as CSV"},
};

const char *packing_of_bytes(const char *bytes, size_t size) {
    for (size_t i = 0; i < sizeof packings / sizeof *packings; i++) {
        if (size >= packings[i].offset + packings[i].length &&
            memcmp(bytes + packings[i].offset, packings[i].magic, packings[i].length) == 0) {
            return packings[i].finding;
        }
    }
    return NULL;
}

const char *packing_of_file(const char *path) {
    struct stat facts;
    const bool is_regular = stat(path, &facts) == 0 && S_ISREG(facts.st_mode);
    const int file = is_regular ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0) {
        return NULL;
    }
    char head[HEAD_SIZE];
    const ssize_t size = read(file, head, sizeof head);
    close(file);
    return size > 0 ? packing_of_bytes(head, (size_t)size) : NULL;
}
