/* A channel's name is its layer's, a dot, and mostly one letter: "ViewLayer.Height.X". */
#include "formats/image/exr_layers.h"

#include <string.h>
#include <strings.h>

enum { NONE = -1, LIST_SIZE = 512 };

static bool is_full_size(const exr_attr_chlist_entry_t *entry) {
    return entry->x_sampling == 1 && entry->y_sampling == 1;
}

/* With the dot. */
static size_t prefix_length(const char *channel) {
    const char *dot = strrchr(channel, '.');
    return dot ? (size_t)(dot + 1 - channel) : 0;
}

static bool is_in_layer(const char *channel, const char *prefix, size_t length) {
    return prefix_length(channel) == length && strncmp(channel, prefix, length) == 0;
}

static int find_channel(const exr_attr_chlist_t *list, const char *prefix, size_t length,
                        char letter) {
    for (int c = 0; c < list->num_channels; c++) {
        const char *name = list->entries[c].name.str;
        if (is_full_size(&list->entries[c]) && strlen(name) == length + 1 &&
            strncmp(name, prefix, length) == 0 && (name[length] & ~('a' - 'A')) == letter)
            return c;
    }
    return NONE;
}

static bool choose_channel(tess_exr_layer *layer, int channel) {
    layer->sources[0] = channel;
    layer->channels = 1;
    return is_full_size(&layer->list->entries[channel]);
}

/* The usual sets of letters, or else the layer's only channel if `lone` allows that. */
static bool choose_in_layer(tess_exr_layer *layer, const char *prefix, size_t length, bool lone) {
    static const char *const choices[] = {"RGBA", "RGB", "XYZ", "YA", "Y", "R"};
    for (size_t i = 0; i < TESS_COUNT(choices); i++) {
        uint32_t count = 0;
        for (; choices[i][count]; count++) {
            layer->sources[count] = find_channel(layer->list, prefix, length, choices[i][count]);
            if (layer->sources[count] == NONE) break;
        }
        layer->channels = count;
        if (!choices[i][count]) return true;
    }
    int only = NONE, count = 0;
    for (int c = 0; c < layer->list->num_channels; c++)
        if (is_in_layer(layer->list->entries[c].name.str, prefix, length)) {
            only = c;
            count++;
        }
    return lone && count == 1 && choose_channel(layer, only);
}

static bool choose_default(tess_exr_layer *layer) {
    const exr_attr_chlist_t *list = layer->list;
    if (choose_in_layer(layer, "", 0, false)) return true;
    const char *first = list->entries[0].name.str;
    size_t length = prefix_length(first);
    /* The channels are sorted. */
    return strncmp(first, list->entries[list->num_channels - 1].name.str, length) == 0 &&
           choose_in_layer(layer, first, length, list->num_channels == 1);
}

/* Whether the first `length` characters of `name` are `wanted`. If `loosely`, in any letter case,
 * and perhaps after a dot. */
static bool is_called(const char *name, size_t length, const char *wanted, bool loosely) {
    size_t size = strlen(wanted);
    if (!loosely) return length == size && strncmp(name, wanted, size) == 0;
    return length >= size && (length == size || name[length - size - 1] == '.') &&
           strncasecmp(name + length - size, wanted, size) == 0;
}

static bool open_part(tess_exr_layer *layer, exr_const_context_t exr, int part) {
    layer->part = part;
    return exr_get_channels(exr, part, &layer->list) == EXR_ERR_SUCCESS && layer->list &&
           layer->list->num_channels > 0;
}

static const char *part_name(exr_const_context_t exr, int part, int part_count) {
    const char *name = NULL;
    return part_count > 1 && exr_get_name(exr, part, &name) == EXR_ERR_SUCCESS && name ? name : "";
}

/* Counts the layers, channels and parts of that name, and chooses the last. */
static int choose_named(tess_exr_layer *chosen, exr_const_context_t exr, int part_count,
                        const char *wanted, bool loosely) {
    int matches = 0;
    tess_exr_layer layer;
    for (int part = 0; part < part_count && open_part(&layer, exr, part); part++) {
        int before = matches;
        for (int c = 0; c < layer.list->num_channels; c++) {
            const char *name = layer.list->entries[c].name.str;
            size_t length = prefix_length(name);
            bool starts_layer =
                length && !(c && is_in_layer(layer.list->entries[c - 1].name.str, name, length));
            if ((starts_layer && is_called(name, length - 1, wanted, loosely) &&
                 choose_in_layer(&layer, name, length, true)) ||
                (is_called(name, strlen(name), wanted, loosely) && choose_channel(&layer, c))) {
                *chosen = layer;
                matches++;
            }
        }
        const char *name = part_name(exr, part, part_count);
        if (matches == before && is_called(name, strlen(name), wanted, loosely) &&
            choose_default(&layer)) {
            *chosen = layer;
            matches++;
        }
    }
    return matches;
}

/* "A.R/G/B, B.X", for messages. Returns the number of layers. */
static int list_layers(char text[LIST_SIZE], exr_const_context_t exr, int part_count) {
    int count = 0;
    size_t used = 0;
    tess_exr_layer layer;
    for (int part = 0; part < part_count && open_part(&layer, exr, part); part++)
        for (int c = 0; c < layer.list->num_channels; c++) {
            const char *name = layer.list->entries[c].name.str,
                       *in = c ? "" : part_name(exr, part, part_count);
            size_t length = prefix_length(name);
            bool same = c && is_in_layer(layer.list->entries[c - 1].name.str, name, length);
            const char *separator = same ? "/" : ", ";
            if (used < LIST_SIZE)
                used += (size_t)snprintf(text + used, LIST_SIZE - used, "%s%s%s%s",
                                         used ? separator : "", in, in[0] ? ": " : "",
                                         name + (same ? length : 0));
            count += !same;
        }
    return count;
}

bool tess_exr_choose_layer(tess_exr_layer *layer, exr_const_context_t exr,
                           const tess_decoding *file) {
    const char *wanted = file->options->layer, *option = file->options->layer_option;
    if (!option) option = "--height-layer";
    int part_count = 0;
    if (exr_get_count(exr, &part_count) != EXR_ERR_SUCCESS || !open_part(layer, exr, 0))
        return tess_fail_damaged(file, "it has no channels");
    char layers[LIST_SIZE] = "";
    int layer_count = list_layers(layers, exr, part_count);
    if (wanted) {
        int matches = choose_named(layer, exr, part_count, wanted, false);
        if (!matches) matches = choose_named(layer, exr, part_count, wanted, true);
        return matches == 1 || tess_fail(file->error, TESS_ERROR_INPUT,
                                         "'%s' names %s of its layers and channels, which are %s; "
                                         "give %s one of them in full",
                                         wanted, matches ? "several" : "none", layers, option);
    }
    if (!choose_default(layer))
        return tess_fail(file->error, TESS_ERROR_INPUT,
                         "cannot tell which of its channels to read: %s; choose a layer or channel "
                         "with %s, or save one layer with Y, R or RGB",
                         layers, option);
    if (layer_count > 1)
        tess_inform(file->options->notes,
                    "%s: reading the layer of channel %s among %s; %s chooses another", file->name,
                    layer->list->entries[layer->sources[0]].name.str, layers, option);
    return true;
}
