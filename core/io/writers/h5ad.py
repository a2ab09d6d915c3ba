"""Write a study as AnnData's .h5ad file."""

import io
from typing import BinaryIO

from peaknorm.data.study import Study
from peaknorm.errors import InputError
from peaknorm.io.anndata_objects import anndata_library, to_anndata


def write_h5ad(study: Study, stream: BinaryIO) -> None:
    library, adata = anndata_library(), to_anndata(study)
    import h5py

    # HDF5 reads back what it writes, which the stream does not allow.
    content = io.BytesIO()
    try:
        with h5py.File(content, "w") as file:
            library.io.write_elem(file, "/", adata)
    except ValueError as error:
        raise InputError(
            "An id or the metadata holds text that .h5ad cannot store.",
            "Choose another --output-format.",
            str(error),
        ) from None
    stream.write(content.getbuffer())
