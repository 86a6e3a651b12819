# `make deps test-gltf` holds baked GLBs against the Khronos validator, which comes from npm.
# CASES=DIR adds every mesh under DIR, as CORPUS does.

GLTF_VALIDATOR := $(BUILD)/npm/node_modules/gltf-validator/package.json

$(GLTF_VALIDATOR):
	npm install --silent --no-save --ignore-scripts --prefix $(BUILD)/npm gltf-validator@2.0.0-dev.3.10

.PHONY: test-gltf
test-gltf: $(TOOL) $(GLTF_VALIDATOR)
	@CASES='$(CASES)' $(RUN_TESTS) tests/opt-in/gltf.sh
