# `make deps test-exporters` holds the importer against Blender and gltfpack.

.PHONY: test-exporters
test-exporters: $(TOOL)
	@$(RUN_TESTS) tests/opt-in/exporters.sh
