/* What an engine does for the reference shaders: the pipeline, the uploads and the draw. */
#ifndef EXAMPLE_VULKAN_RENDERER_H
#define EXAMPLE_VULKAN_RENDERER_H

#include "vulkan_device.h"

#include <tesskit/port.h>

#define COLOR_FORMAT VK_FORMAT_R8G8B8A8_SRGB
#define DEPTH_FORMAT VK_FORMAT_D32_SFLOAT

enum { SIDE = 512 };

/* By binding: the constants, the vertices, the table, the heights and their sampler. */
static const VkDescriptorType binding_types[] = {
    VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
    VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE,
    VK_DESCRIPTOR_TYPE_SAMPLER};

typedef struct gpu_pipeline {
    VkPipelineLayout layout;
    VkDescriptorSetLayout set_layout;
    VkPipeline handle;
} gpu_pipeline;

typedef struct gpu_model {
    tess_port_model values;
    uint32_t patch_count;
    gpu_buffer constants, vertices, table, patches;
    gpu_image heights;
    VkSampler sampler;
    VkDescriptorPool pool;
    VkDescriptorSet set;
} gpu_model;

static inline VkDescriptorSetLayout make_set_layout(const gpu_device *device) {
    VkDescriptorSetLayoutBinding bindings[COUNT(binding_types)];
    for (uint32_t i = 0; i < COUNT(bindings); i++)
        bindings[i] = (VkDescriptorSetLayoutBinding){i, binding_types[i], 1,
                                                     VK_SHADER_STAGE_ALL_GRAPHICS, NULL};
    const VkDescriptorSetLayoutCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
        .bindingCount = COUNT(bindings),
        .pBindings = bindings};
    VkDescriptorSetLayout layout;
    TRY(vkCreateDescriptorSetLayout(device->handle, &info, NULL, &layout));
    return layout;
}

static inline VkPipeline link_stages(const gpu_device *device, VkPipelineLayout layout,
                                     const VkPipelineShaderStageCreateInfo stages[4],
                                     bool capturing) {
    const VkGraphicsPipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .pNext =
            &(VkPipelineRenderingCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
                .colorAttachmentCount = !capturing,
                .pColorAttachmentFormats = (VkFormat[]){COLOR_FORMAT},
                .depthAttachmentFormat = capturing ? VK_FORMAT_UNDEFINED : DEPTH_FORMAT},
        .stageCount = 4,
        .pStages = stages,
        .pVertexInputState =
            &(VkPipelineVertexInputStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
                .vertexBindingDescriptionCount = 1,
                .pVertexBindingDescriptions =
                    &(VkVertexInputBindingDescription){.stride = sizeof(tess_port_patch)},
                .vertexAttributeDescriptionCount = 1,
                .pVertexAttributeDescriptions =
                    &(VkVertexInputAttributeDescription){.format = VK_FORMAT_R32G32_UINT}},
        .pInputAssemblyState =
            &(VkPipelineInputAssemblyStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST},
        .pTessellationState =
            &(VkPipelineTessellationStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO,
                .patchControlPoints = 1},
        .pViewportState =
            &(VkPipelineViewportStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
                .viewportCount = 1,
                .pViewports = &(VkViewport){0, 0, SIDE, SIDE, 0, 1},
                .scissorCount = 1,
                .pScissors = &(VkRect2D){.extent = {SIDE, SIDE}}},
        .pRasterizationState =
            &(VkPipelineRasterizationStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
                .rasterizerDiscardEnable = capturing,
                .cullMode = VK_CULL_MODE_BACK_BIT,
                .frontFace = VK_FRONT_FACE_COUNTER_CLOCKWISE,
                .lineWidth = 1},
        .pMultisampleState =
            &(VkPipelineMultisampleStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT},
        .pDepthStencilState =
            &(VkPipelineDepthStencilStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
                .depthTestEnable = VK_TRUE,
                .depthWriteEnable = VK_TRUE,
                .depthCompareOp = VK_COMPARE_OP_LESS},
        .pColorBlendState =
            &(VkPipelineColorBlendStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                .attachmentCount = !capturing,
                .pAttachments = &(VkPipelineColorBlendAttachmentState){.colorWriteMask = 0xf}},
        .layout = layout};
    VkPipeline pipeline;
    TRY(vkCreateGraphicsPipelines(device->handle, VK_NULL_HANDLE, 1, &info, NULL, &pipeline));
    return pipeline;
}

/* From the SPIR-V in `folder`. One that captures ends with vulkan_capture.geom. */
static inline gpu_pipeline make_pipeline(const gpu_device *device, const char *folder,
                                         bool capturing) {
    gpu_pipeline pipeline = {.set_layout = make_set_layout(device)};
    const VkPipelineLayoutCreateInfo info = {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                             .setLayoutCount = 1,
                                             .pSetLayouts = &pipeline.set_layout};
    TRY(vkCreatePipelineLayout(device->handle, &info, NULL, &pipeline.layout));
    const char *names[] = {"vert", "tesc", "tese", capturing ? "geom" : "frag"};
    const VkShaderStageFlagBits bits[] = {
        VK_SHADER_STAGE_VERTEX_BIT, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT,
        VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT,
        capturing ? VK_SHADER_STAGE_GEOMETRY_BIT : VK_SHADER_STAGE_FRAGMENT_BIT};
    VkPipelineShaderStageCreateInfo stages[4];
    for (int i = 0; i < 4; i++)
        stages[i] = (VkPipelineShaderStageCreateInfo){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
            .stage = bits[i],
            .module = load_module(device, folder, names[i]),
            .pName = "main"};
    pipeline.handle = link_stages(device, pipeline.layout, stages, capturing);
    for (int i = 0; i < 4; i++) vkDestroyShaderModule(device->handle, stages[i].module, NULL);
    return pipeline;
}

static inline void free_pipeline(const gpu_device *device, const gpu_pipeline *pipeline) {
    vkDestroyPipeline(device->handle, pipeline->handle, NULL);
    vkDestroyPipelineLayout(device->handle, pipeline->layout, NULL);
    vkDestroyDescriptorSetLayout(device->handle, pipeline->set_layout, NULL);
}

/* The levels are uploaded, never generated: their seams are repaired. */
static inline gpu_image upload_heights(const gpu_device *device, const tess_port_heights *heights) {
    const tess_mip_level *levels = heights->levels;
    gpu_image image = make_image(
        device, heights->format == TESS_FORMAT_R16 ? VK_FORMAT_R16_UNORM : VK_FORMAT_R32_SFLOAT,
        (VkExtent3D){levels[0].width, levels[0].height, heights->layer_count}, heights->level_count,
        VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT);
    gpu_buffer staged[TESS_MAX_MIP_LEVELS];
    VkCommandBuffer commands = begin_commands(device);
    change_layout(commands, &image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    for (uint32_t k = 0; k < heights->level_count; k++) {
        staged[k] =
            make_buffer(device, VK_BUFFER_USAGE_TRANSFER_SRC_BIT, levels[k].bytes, levels[k].size);
        const VkBufferImageCopy copy = {
            .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, k, 0, heights->layer_count},
            .imageExtent = {levels[k].width, levels[k].height, 1}};
        vkCmdCopyBufferToImage(commands, staged[k].handle, image.handle, image.layout, 1, &copy);
    }
    change_layout(commands, &image, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    run_commands(device);
    for (uint32_t k = 0; k < heights->level_count; k++) free_buffer(device, &staged[k]);
    return image;
}

static inline VkSampler make_sampler(const gpu_device *device, const tess_wrap wrap[2]) {
    static const VkSamplerAddressMode modes[] = {
        [TESS_WRAP_REPEAT] = VK_SAMPLER_ADDRESS_MODE_REPEAT,
        [TESS_WRAP_CLAMP] = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
        [TESS_WRAP_MIRROR] = VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT};
    const VkSamplerCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                      .magFilter = VK_FILTER_LINEAR,
                                      .minFilter = VK_FILTER_LINEAR,
                                      .mipmapMode = VK_SAMPLER_MIPMAP_MODE_LINEAR,
                                      .addressModeU = modes[wrap[0]],
                                      .addressModeV = modes[wrap[1]],
                                      .maxLod = VK_LOD_CLAMP_NONE};
    VkSampler sampler;
    TRY(vkCreateSampler(device->handle, &info, NULL, &sampler));
    return sampler;
}

static inline void make_set(const gpu_device *device, gpu_model *model,
                            VkDescriptorSetLayout layout) {
    VkDescriptorPoolSize sizes[COUNT(binding_types)];
    for (uint32_t i = 0; i < COUNT(sizes); i++)
        sizes[i] = (VkDescriptorPoolSize){binding_types[i], 1};
    const VkDescriptorPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                             .maxSets = 1,
                                             .poolSizeCount = COUNT(sizes),
                                             .pPoolSizes = sizes};
    TRY(vkCreateDescriptorPool(device->handle, &pool, NULL, &model->pool));
    const VkDescriptorSetAllocateInfo one = {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, NULL,
                                             model->pool, 1, &layout};
    TRY(vkAllocateDescriptorSets(device->handle, &one, &model->set));
    const VkDescriptorBufferInfo buffers[] = {{model->constants.handle, 0, VK_WHOLE_SIZE},
                                              {model->vertices.handle, 0, VK_WHOLE_SIZE},
                                              {model->table.handle, 0, VK_WHOLE_SIZE}};
    const VkDescriptorImageInfo image = {model->sampler, model->heights.view,
                                         model->heights.layout};
    for (uint32_t i = 0; i < COUNT(binding_types); i++) {
        const VkWriteDescriptorSet write = {.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                            .dstSet = model->set,
                                            .dstBinding = i,
                                            .descriptorCount = 1,
                                            .descriptorType = binding_types[i],
                                            .pImageInfo = &image,
                                            .pBufferInfo = i < COUNT(buffers) ? &buffers[i] : NULL};
        vkUpdateDescriptorSets(device->handle, 1, &write, 0, NULL);
    }
}

/* Any of the pipelines will do: their layouts are alike. */
static inline gpu_model upload_model(const gpu_device *device, const gpu_pipeline *pipeline,
                                     const tess_asset *asset) {
    tess_error error;
    tess_port *port = tess_port_create(asset, &error);
    if (!port) die(error.text);
    gpu_model model = {.values = port->model, .patch_count = port->patch_count};
    model.constants =
        make_buffer(device, VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT, NULL, sizeof(tess_port_constants));
    model.vertices = make_buffer(device, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, asset->vertices,
                                 asset->vertex_count * sizeof(tess_vertex));
    model.table =
        make_buffer(device, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, port->table, port->table_size);
    model.patches = make_buffer(device, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, port->patches,
                                port->patch_count * sizeof(tess_port_patch));
    model.heights = upload_heights(device, &port->heights);
    model.sampler = make_sampler(device, port->heights.wrap);
    tess_port_free(port);
    make_set(device, &model, pipeline->set_layout);
    return model;
}

static inline void free_model(const gpu_device *device, const gpu_model *model) {
    vkDestroyDescriptorPool(device->handle, model->pool, NULL);
    vkDestroySampler(device->handle, model->sampler, NULL);
    free_image(device, &model->heights);
    const gpu_buffer buffers[] = {model->constants, model->vertices, model->table, model->patches};
    for (uint32_t i = 0; i < COUNT(buffers); i++) free_buffer(device, &buffers[i]);
}

static inline void bind_model(VkCommandBuffer commands, const gpu_pipeline *pipeline,
                              const gpu_model *model, const tess_port_desc *desc) {
    tess_error error;
    if (!tess_port_fill_constants(model->constants.bytes, &model->values, desc, &error))
        die(error.text);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline->handle);
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline->layout, 0, 1,
                            &model->set, 0, NULL);
    vkCmdBindVertexBuffers(commands, 0, 1, &model->patches.handle, (VkDeviceSize[]){0});
}

/* One draw would do for all materials, but lavapipe scrambles one that yields more than 65,535
 * vertices. A patch yields up to 3,169. */
static inline void draw_patches(const gpu_device *device, const gpu_model *model) {
    bool software = device->properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;
    uint32_t batch = software ? 16 : model->patch_count;
    for (uint32_t first = 0; first < model->patch_count; first += batch) {
        uint32_t left = model->patch_count - first;
        vkCmdDraw(device->commands, left < batch ? left : batch, 1, first, 0);
    }
}

/* Returns SIDE x SIDE sRGB pixels of four bytes, from the top. */
static inline gpu_buffer draw_picture(const gpu_device *device, const gpu_pipeline *pipeline,
                                      const gpu_model *model, const tess_port_desc *desc) {
    const VkExtent3D size = {SIDE, SIDE, 1};
    gpu_image color =
        make_image(device, COLOR_FORMAT, size, 1,
                   VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT);
    gpu_image depth =
        make_image(device, DEPTH_FORMAT, size, 1, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
    gpu_buffer pixels =
        make_buffer(device, VK_BUFFER_USAGE_TRANSFER_DST_BIT, NULL, (size_t)4 * SIDE * SIDE);
    VkCommandBuffer commands = begin_commands(device);
    change_layout(commands, &color, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
    change_layout(commands, &depth, VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL);
    const VkRenderingAttachmentInfo targets[] = {
        {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
         .imageView = color.view,
         .imageLayout = color.layout,
         .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR},
        {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
         .imageView = depth.view,
         .imageLayout = depth.layout,
         .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
         .clearValue.depthStencil.depth = 1}};
    vkCmdBeginRendering(commands, &(VkRenderingInfo){.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                                     .renderArea.extent = {SIDE, SIDE},
                                                     .layerCount = 1,
                                                     .colorAttachmentCount = 1,
                                                     .pColorAttachments = &targets[0],
                                                     .pDepthAttachment = &targets[1]});
    bind_model(commands, pipeline, model, desc);
    draw_patches(device, model);
    vkCmdEndRendering(commands);
    change_layout(commands, &color, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    const VkBufferImageCopy copy = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                    .imageExtent = size};
    vkCmdCopyImageToBuffer(commands, color.handle, color.layout, pixels.handle, 1, &copy);
    run_commands(device);
    free_image(device, &color);
    free_image(device, &depth);
    return pixels;
}

#endif
