/* Reads back the triangles that the GPU made, to check them. A game needs none of this. */
#ifndef EXAMPLE_VULKAN_CAPTURE_H
#define EXAMPLE_VULKAN_CAPTURE_H

#include "vulkan_renderer.h"

typedef struct gpu_capture {
    size_t triangle_count;
    const tess_sample *samples; /* three a triangle, in `buffer` */
    gpu_buffer buffer;
} gpu_capture;

/* Returns the number of triangles, also of those that did not fit. */
static inline size_t feed_back(const gpu_device *device, const gpu_pipeline *pipeline,
                               const gpu_model *model, const tess_port_desc *desc,
                               VkBuffer buffer) {
    const VkQueryPoolCreateInfo info = {.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                        .queryType = VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT,
                                        .queryCount = 1};
    VkQueryPool query;
    TRY(vkCreateQueryPool(device->handle, &info, NULL, &query));
    VkCommandBuffer commands = begin_commands(device);
    vkCmdResetQueryPool(commands, query, 0, 1);
    vkCmdBeginRendering(commands, &(VkRenderingInfo){.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                                     .renderArea.extent = {1, 1},
                                                     .layerCount = 1});
    bind_model(commands, pipeline, model, desc);
    const VkDeviceSize start = 0;
    EXTENSION(device, vkCmdBindTransformFeedbackBuffersEXT)(commands, 0, 1, &buffer, &start, NULL);
    vkCmdBeginQuery(commands, query, 0, 0);
    EXTENSION(device, vkCmdBeginTransformFeedbackEXT)(commands, 0, 0, NULL, NULL);
    draw_patches(device, model);
    EXTENSION(device, vkCmdEndTransformFeedbackEXT)(commands, 0, 0, NULL, NULL);
    vkCmdEndQuery(commands, query, 0);
    vkCmdEndRendering(commands);
    run_commands(device);
    uint64_t written_and_made[2];
    TRY(vkGetQueryPoolResults(device->handle, query, 0, 1, sizeof written_and_made,
                              written_and_made, sizeof written_and_made,
                              VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT));
    vkDestroyQueryPool(device->handle, query, NULL);
    return (size_t)written_and_made[1];
}

/* `pipeline` is one that captures. It draws again if the first buffer was too small. */
static inline gpu_capture capture_triangles(const gpu_device *device, const gpu_pipeline *pipeline,
                                            const gpu_model *model, const tess_port_desc *desc) {
    for (size_t room = 1 << 16;;) {
        gpu_buffer buffer = make_buffer(device, VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT,
                                        NULL, room * sizeof(tess_sample[3]));
        size_t count = feed_back(device, pipeline, model, desc, buffer.handle);
        if (count <= room) return (gpu_capture){count, buffer.bytes, buffer};
        free_buffer(device, &buffer);
        if (count > INT32_MAX / sizeof(tess_sample[3])) die("too many triangles for a capture");
        room = count;
    }
}

#endif
