/* Stands in for your engine's Vulkan 1.3 device: buffers, images and one command buffer, with no
 * window. It turns the validation layers on if they are installed, and waits after every step. */
#ifndef EXAMPLE_VULKAN_DEVICE_H
#define EXAMPLE_VULKAN_DEVICE_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan.h>

#define COUNT(array) ((uint32_t)(sizeof(array) / sizeof *(array)))
#define TRY(call) ((call) >= VK_SUCCESS ? (void)0 : die(#call " failed"))
#define EXTENSION(device, name) ((PFN_##name)vkGetInstanceProcAddr((device)->instance, #name))

typedef struct gpu_device {
    VkInstance instance;
    VkDebugUtilsMessengerEXT messenger; /* null without the validation layers */
    unsigned messages;                  /* their warnings and errors so far */
    VkPhysicalDevice physical;
    VkPhysicalDeviceProperties properties;
    uint32_t family;
    VkDevice handle;
    VkQueue queue;
    VkCommandPool pool;
    VkCommandBuffer commands;
} gpu_device;

typedef struct gpu_buffer {
    VkBuffer handle;
    VkDeviceMemory memory;
    void *bytes;
} gpu_buffer;

typedef struct gpu_image {
    VkImage handle;
    VkDeviceMemory memory;
    VkImageView view;
    VkImageSubresourceRange whole;
    VkImageLayout layout;
} gpu_image;

static inline _Noreturn void die(const char *message) {
    fprintf(stderr, "%s\n", message);
    exit(1);
}

static inline VKAPI_ATTR VkBool32 VKAPI_CALL
report(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT type,
       const VkDebugUtilsMessengerCallbackDataEXT *data, void *messages) {
    (void)severity, (void)type;
    fprintf(stderr, "%s\n", data->pMessage);
    ++*(unsigned *)messages;
    return VK_FALSE;
}

static inline void open_instance(gpu_device *device) {
    const VkValidationFeaturesEXT synchronization = {
        .sType = VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
        .enabledValidationFeatureCount = 1,
        .pEnabledValidationFeatures = (VkValidationFeatureEnableEXT[]){
            VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT}};
    VkInstanceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
        .pNext = &synchronization,
        .pApplicationInfo = &(VkApplicationInfo){.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                                 .apiVersion = VK_API_VERSION_1_3},
        .enabledLayerCount = 1,
        .ppEnabledLayerNames = (const char *[]){"VK_LAYER_KHRONOS_validation"},
        .enabledExtensionCount = 2,
        .ppEnabledExtensionNames = (const char *[]){VK_EXT_DEBUG_UTILS_EXTENSION_NAME,
                                                    VK_EXT_VALIDATION_FEATURES_EXTENSION_NAME}};
    if (vkCreateInstance(&info, NULL, &device->instance) != VK_SUCCESS) {
        info =
            (VkInstanceCreateInfo){.sType = info.sType, .pApplicationInfo = info.pApplicationInfo};
        if (vkCreateInstance(&info, NULL, &device->instance) != VK_SUCCESS) die("no Vulkan driver");
        return;
    }
    const VkDebugUtilsMessengerCreateInfoEXT listener = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
                           VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
        .pfnUserCallback = report,
        .pUserData = &device->messages};
    TRY(EXTENSION(device, vkCreateDebugUtilsMessengerEXT)(device->instance, &listener, NULL,
                                                          &device->messenger));
}

/* The reference shaders need only tessellationShader. The geometry stage and transform feedback
 * are for the capture. */
static inline bool try_device(gpu_device *device) {
    VkQueueFamilyProperties families[16];
    uint32_t count = COUNT(families);
    vkGetPhysicalDeviceProperties(device->physical, &device->properties);
    vkGetPhysicalDeviceQueueFamilyProperties(device->physical, &count, families);
    device->family = 0;
    while (device->family < count && !(families[device->family].queueFlags & VK_QUEUE_GRAPHICS_BIT))
        device->family++;
    if (device->family == count || device->properties.apiVersion < VK_API_VERSION_1_3) return false;
    VkPhysicalDeviceTransformFeedbackFeaturesEXT feedback = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_FEATURES_EXT,
        .transformFeedback = VK_TRUE};
    const VkPhysicalDeviceVulkan13Features newer = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
        .pNext = &feedback,
        .dynamicRendering = VK_TRUE};
    const VkDeviceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        .pNext = &newer,
        .queueCreateInfoCount = 1,
        .pQueueCreateInfos =
            &(VkDeviceQueueCreateInfo){.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                       .queueFamilyIndex = device->family,
                                       .queueCount = 1,
                                       .pQueuePriorities = (float[]){1}},
        .enabledExtensionCount = 1,
        .ppEnabledExtensionNames = (const char *[]){VK_EXT_TRANSFORM_FEEDBACK_EXTENSION_NAME},
        .pEnabledFeatures =
            &(VkPhysicalDeviceFeatures){.tessellationShader = VK_TRUE, .geometryShader = VK_TRUE}};
    return vkCreateDevice(device->physical, &info, NULL, &device->handle) == VK_SUCCESS;
}

static inline void open_device(gpu_device *device) {
    *device = (gpu_device){0};
    open_instance(device);
    VkPhysicalDevice found[16];
    uint32_t count = COUNT(found);
    if (vkEnumeratePhysicalDevices(device->instance, &count, found) < VK_SUCCESS) count = 0;
    bool opened = false;
    for (uint32_t i = 0; i < count && !opened; i++) {
        device->physical = found[i];
        opened = try_device(device);
    }
    if (!opened) die("no Vulkan 1.3 device with tessellation and transform feedback");
    vkGetDeviceQueue(device->handle, device->family, 0, &device->queue);
    const VkCommandPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                          .queueFamilyIndex = device->family};
    TRY(vkCreateCommandPool(device->handle, &pool, NULL, &device->pool));
    const VkCommandBufferAllocateInfo one = {.sType =
                                                 VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                             .commandPool = device->pool,
                                             .commandBufferCount = 1};
    TRY(vkAllocateCommandBuffers(device->handle, &one, &device->commands));
}

static inline void close_device(gpu_device *device) {
    vkDestroyCommandPool(device->handle, device->pool, NULL);
    vkDestroyDevice(device->handle, NULL);
    if (device->messenger) EXTENSION(device, vkDestroyDebugUtilsMessengerEXT)
    (device->instance, device->messenger, NULL);
    vkDestroyInstance(device->instance, NULL);
}

static inline VkCommandBuffer begin_commands(const gpu_device *device) {
    const VkCommandBufferBeginInfo info = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    TRY(vkResetCommandPool(device->handle, device->pool, 0));
    TRY(vkBeginCommandBuffer(device->commands, &info));
    return device->commands;
}

/* Afterwards the host can read what they wrote. */
static inline void run_commands(const gpu_device *device) {
    const VkMemoryBarrier to_host = {.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                                     .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                     .dstAccessMask = VK_ACCESS_HOST_READ_BIT};
    vkCmdPipelineBarrier(device->commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &to_host, 0, NULL, 0, NULL);
    const VkSubmitInfo submit = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                 .commandBufferCount = 1,
                                 .pCommandBuffers = &device->commands};
    TRY(vkEndCommandBuffer(device->commands));
    TRY(vkQueueSubmit(device->queue, 1, &submit, VK_NULL_HANDLE));
    TRY(vkQueueWaitIdle(device->queue));
}

static inline VkDeviceMemory allocate(const gpu_device *device, VkMemoryRequirements needs,
                                      VkMemoryPropertyFlags flags) {
    VkPhysicalDeviceMemoryProperties offered;
    vkGetPhysicalDeviceMemoryProperties(device->physical, &offered);
    for (uint32_t i = 0; i < offered.memoryTypeCount; i++) {
        const VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL, needs.size,
                                           i};
        VkDeviceMemory memory;
        if (needs.memoryTypeBits >> i & 1 &&
            (offered.memoryTypes[i].propertyFlags & flags) == flags &&
            vkAllocateMemory(device->handle, &info, NULL, &memory) == VK_SUCCESS)
            return memory;
    }
    die("the device is out of memory");
}

/* It stays mapped. `bytes` may be NULL. */
static inline gpu_buffer make_buffer(const gpu_device *device, VkBufferUsageFlags usage,
                                     const void *bytes, size_t size) {
    const VkBufferCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = size, .usage = usage};
    gpu_buffer buffer;
    VkMemoryRequirements needs;
    TRY(vkCreateBuffer(device->handle, &info, NULL, &buffer.handle));
    vkGetBufferMemoryRequirements(device->handle, buffer.handle, &needs);
    buffer.memory = allocate(
        device, needs, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    TRY(vkBindBufferMemory(device->handle, buffer.handle, buffer.memory, 0));
    TRY(vkMapMemory(device->handle, buffer.memory, 0, VK_WHOLE_SIZE, 0, &buffer.bytes));
    if (bytes) memcpy(buffer.bytes, bytes, size);
    return buffer;
}

static inline void free_buffer(const gpu_device *device, const gpu_buffer *buffer) {
    vkDestroyBuffer(device->handle, buffer->handle, NULL);
    vkFreeMemory(device->handle, buffer->memory, NULL);
}

/* A 2D array, of which `size.depth` counts the layers. */
static inline gpu_image make_image(const gpu_device *device, VkFormat format, VkExtent3D size,
                                   uint32_t levels, VkImageUsageFlags usage) {
    const VkImageCreateInfo info = {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                    .imageType = VK_IMAGE_TYPE_2D,
                                    .format = format,
                                    .extent = {size.width, size.height, 1},
                                    .mipLevels = levels,
                                    .arrayLayers = size.depth,
                                    .samples = VK_SAMPLE_COUNT_1_BIT,
                                    .usage = usage};
    bool depth = usage & VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;
    gpu_image image = {.whole = {depth ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_COLOR_BIT, 0,
                                 levels, 0, size.depth}};
    VkMemoryRequirements needs;
    TRY(vkCreateImage(device->handle, &info, NULL, &image.handle));
    vkGetImageMemoryRequirements(device->handle, image.handle, &needs);
    image.memory = allocate(device, needs, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
    TRY(vkBindImageMemory(device->handle, image.handle, image.memory, 0));
    const VkImageViewCreateInfo view = {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                        .image = image.handle,
                                        .viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                                        .format = format,
                                        .subresourceRange = image.whole};
    TRY(vkCreateImageView(device->handle, &view, NULL, &image.view));
    return image;
}

static inline void free_image(const gpu_device *device, const gpu_image *image) {
    vkDestroyImageView(device->handle, image->view, NULL);
    vkDestroyImage(device->handle, image->handle, NULL);
    vkFreeMemory(device->handle, image->memory, NULL);
}

static inline void change_layout(VkCommandBuffer commands, gpu_image *image, VkImageLayout layout) {
    const VkImageMemoryBarrier barrier = {.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                          .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                          .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT |
                                                           VK_ACCESS_MEMORY_WRITE_BIT,
                                          .oldLayout = image->layout,
                                          .newLayout = layout,
                                          .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                          .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                          .image = image->handle,
                                          .subresourceRange = image->whole};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, NULL, 0, NULL, 1, &barrier);
    image->layout = layout;
}

/* Reads FOLDER/STAGE.spv. */
static inline VkShaderModule load_module(const gpu_device *device, const char *folder,
                                         const char *stage) {
    static uint32_t words[1 << 18];
    char path[4096];
    snprintf(path, sizeof path, "%s/%s.spv", folder, stage);
    FILE *file = fopen(path, "rb");
    size_t count = file ? fread(words, sizeof *words, COUNT(words), file) : 0;
    if (count == 0 || count == COUNT(words)) {
        fprintf(stderr, "%s: ", path);
        die("cannot read it; vulkan_shaders.sh makes it");
    }
    fclose(file);
    const VkShaderModuleCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                           .codeSize = count * sizeof *words,
                                           .pCode = words};
    VkShaderModule module;
    TRY(vkCreateShaderModule(device->handle, &info, NULL, &module));
    return module;
}

#endif
