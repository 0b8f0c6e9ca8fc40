# Opens a GLFW window, clears it with OpenGL, and prints the pixel that it reads back.
import ctypes

glfw, gl = ctypes.CDLL("libglfw.so.3"), ctypes.CDLL("libGL.so.1")
assert glfw.glfwInit()
glfw.glfwCreateWindow.restype = ctypes.c_void_p
window = ctypes.c_void_p(glfw.glfwCreateWindow(300, 200, b"GLFW test", None, None))
assert window
glfw.glfwMakeContextCurrent(window)
COLOR_BUFFER, RGB, UNSIGNED_BYTE = 0x4000, 0x1907, 0x1401
gl.glClearColor(*map(ctypes.c_float, (1, 0, 1, 1)))
gl.glClear(COLOR_BUFFER)
pixel = ctypes.create_string_buffer(4)
gl.glReadPixels(1, 1, 1, 1, RGB, UNSIGNED_BYTE, pixel)
glfw.glfwSwapBuffers(window)
print(pixel.raw[:3].hex())
glfw.glfwTerminate()
