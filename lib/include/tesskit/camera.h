/* The camera that the runtime and the reference shaders choose factors for. */
#ifndef TESSKIT_CAMERA_H
#define TESSKIT_CAMERA_H

/* Column-major matrices in OpenGL's conventions, perspective or orthographic. */
typedef struct tess_camera {
    float view[16], projection[16];
    float viewport[2]; /* pixels */
} tess_camera;

#endif
