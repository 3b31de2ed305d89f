patchray_add_python_tests()
