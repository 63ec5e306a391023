#include "trace/used_files.h"

#include "program/path.h"
#include "script/folders.h"
#include "support/names.h"
#include "trace/inputs.h"

#include <glib/gstdio.h>
#include <string.h>

/* A larger file is a table of data, whatever its language. */
enum { MOST_CODE_BYTES = 16 << 20 };

json_t *used_files_new(const char *folder) {
    g_autofree char *here = g_get_current_dir();
    json_t *listing = json_pack("{s{}}", "files");
    used_files_set_path(listing, "folder", folder);
    used_files_set_path(listing, "working_folder", here);
    return listing;
}

void used_files_set_path(json_t *listing, const char *key, const char *path) {
    if (path) {
        g_autofree char *escaped = g_uri_escape_string(path, "/", true);
        json_object_set_new(listing, key, json_string(escaped));
    }
}

char *used_files_path(const json_t *listing, const char *key) {
    return g_uri_unescape_string(json_string_value(json_object_get(listing, key)), NULL);
}

identity *used_files_identity(const json_t *listing) {
    g_autofree char *folder = used_files_path(listing, "folder");
    return identity_create(folder);
}

static bool is_shipped(const char *path) {
    char folder[PATH_MAX];
    return path_is_below(path, script_configs_folder(folder)) ||
           path_is_below(path, script_modules_folder(folder));
}

static bool is_the_systems(const char *place) {
    return g_regex_match_simple("^/(proc|sys|dev|usr(/local)?/(share|lib))/", place, G_REGEX_RAW,
                                0);
}

void used_files_add(json_t *listing, const identity *known, const char *place, digest content) {
    json_t *files = json_object_get(listing, "files");
    if (!content || json_object_get(files, place)) {
        return;
    }
    g_autofree char *path = identity_path(known, place);
    char text[DIGEST_TEXT_SIZE];
    if (!is_shipped(path) && !is_the_systems(place)) {
        json_object_set_new(files, place, json_string(digest_format(content, text)));
    }
}

void used_files_add_inputs(json_t *listing, const identity *known, const char *inputs) {
    for (inputs_reader reader = {.rest = inputs}; inputs_next(&reader);) {
        used_files_add(listing, known, reader.input.place, reader.input.content);
    }
}

void used_files_add_path(json_t *listing, identity *known, const char *path) {
    g_autofree char *place = identity_place(known, path);
    used_files_add(listing, known, place, identity_first_content(known, path));
}

/* A listed file that is code. */
typedef struct {
    const char *place, *hash;
    digest content;
} code_file;

static GArray *list_code(const json_t *listing) {
    GArray *code = g_array_new(false, false, sizeof(code_file));
    code_file file = {0};
    json_t *hash = NULL;
    json_object_foreach(json_object_get(listing, "files"), file.place, hash) {
        file.hash = json_string_value(hash);
        if (file.hash && digest_parse(file.hash, &file.content) &&
            name_has_extension(file.place, "lua|py")) {
            g_array_append_val(code, file);
        }
    }
    return code;
}

/* It keeps the extension, by which Lua is hashed as text. */
static char *copy_path(const char *folder, const code_file *file) {
    return g_strconcat(folder, "/", file->hash, strrchr(file->place, '.'), NULL);
}

/* NULL unless the file has that content. */
static GBytes *read_code(identity *known, const char *path, digest content) {
    GStatBuf status;
    char *bytes = NULL;
    size_t size = 0;
    if (g_stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
        status.st_size > MOST_CODE_BYTES || !g_file_get_contents(path, &bytes, &size, NULL)) {
        return NULL;
    }
    g_autoptr(GBytes) code = g_bytes_new_take(bytes, size);
    return identity_content(known, path) == content ? g_steal_pointer(&code) : NULL;
}

void used_files_keep(const json_t *listing, identity *known, const char *folder) {
    g_autoptr(GArray) files = list_code(listing);
    for (guint i = 0; i < files->len; i++) {
        const code_file *file = &g_array_index(files, code_file, i);
        g_autofree char *copy = copy_path(folder, file);
        g_autofree char *path = identity_path(known, file->place);
        const bool is_kept = identity_content(known, copy) == file->content;
        g_autoptr(GBytes) code = is_kept ? NULL : read_code(known, path, file->content);
        if (code && g_mkdir_with_parents(folder, 0777) == 0) {
            g_file_set_contents(copy, g_bytes_get_data(code, NULL), (gssize)g_bytes_get_size(code),
                                NULL);
        }
    }
}

static bool write_code(hid_t group, const char *name, GBytes *code) {
    const hid_t space = H5Screate_simple(1, &(hsize_t){g_bytes_get_size(code)}, NULL);
    const hid_t set =
        H5Dcreate2(group, name, H5T_NATIVE_UINT8, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    const bool written =
        g_bytes_get_size(code) == 0 || H5Dwrite(set, H5T_NATIVE_UINT8, H5S_ALL, H5S_ALL,
                                                H5P_DEFAULT, g_bytes_get_data(code, NULL)) >= 0;
    H5Sclose(space);
    return H5Dclose(set) >= 0 && written;
}

static bool write_all_code(hid_t group, const json_t *listing, const char *copies) {
    identity *known = used_files_identity(listing);
    g_autoptr(GArray) files = list_code(listing);
    bool written = true;
    for (guint i = 0; written && i < files->len; i++) {
        const code_file *file = &g_array_index(files, code_file, i);
        g_autofree char *copy = copies ? copy_path(copies, file) : NULL;
        g_autofree char *path = identity_path(known, file->place);
        g_autoptr(GBytes) code = copy ? read_code(known, copy, file->content) : NULL;
        code = code ? code : read_code(known, path, file->content);
        written = !code || H5Lexists(group, file->hash, H5P_DEFAULT) > 0 ||
                  write_code(group, file->hash, code);
    }
    identity_destroy(known);
    return written;
}

bool used_files_write(hid_t file, const json_t *listing, const char *copies) {
    const hid_t group = H5Gcreate2(file, "files", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    const hid_t text_type = h5_text_type(H5T_VARIABLE);
    g_autofree char *text = json_dumps(listing, JSON_COMPACT);
    const bool written = h5_write_attribute(group, "listing", text_type, &text) &&
                         write_all_code(group, listing, copies);
    H5Tclose(text_type);
    return H5Gclose(group) >= 0 && written;
}

json_t *used_files_read(hid_t file) {
    const hid_t group = H5Gopen2(file, "files", H5P_DEFAULT);
    g_autofree char *text = h5_read_text(group, "listing");
    H5Gclose(group);
    return text ? json_loads(text, 0, NULL) : NULL;
}

GBytes *used_files_read_code(hid_t file, digest content) {
    char hash[DIGEST_TEXT_SIZE];
    g_autofree char *path = g_strconcat("/files/", digest_format(content, hash), NULL);
    const hid_t set = H5Dopen2(file, path, H5P_DEFAULT);
    const hid_t space = H5Dget_space(set);
    const hssize_t size = H5Sget_simple_extent_npoints(space);
    g_autofree char *bytes =
        size >= 0 && size <= MOST_CODE_BYTES ? g_malloc((size_t)size + 1) : NULL;
    const bool read =
        bytes && H5Dread(set, H5T_NATIVE_UINT8, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes) >= 0;
    H5Sclose(space);
    H5Dclose(set);
    return read ? g_bytes_new_take(g_steal_pointer(&bytes), (size_t)size) : NULL;
}
