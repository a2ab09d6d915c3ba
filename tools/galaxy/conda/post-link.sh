# Compile where the package is installed, since the code is for that computer's processor.
# Without it peaknorm still works, so a failure must not undo the installation.
"$PREFIX/bin/python" -m peaknorm compile >> "$PREFIX/.messages.txt" 2>&1 || true
