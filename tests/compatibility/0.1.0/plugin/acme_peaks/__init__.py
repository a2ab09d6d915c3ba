"""A third party's plugin, written for peaknorm 0.1.0. Never adapt it to a later release."""

from pathlib import Path

from peaknorm import hookimpl


@hookimpl
def peaknorm_manifests():
    return [Path(__file__).with_name(name) for name in ("loading.yaml", "drift.yaml")]


@hookimpl
def peaknorm_readers():
    import pandas as pd

    from peaknorm.io import PeakTable, Reader, Sheet

    def recognises(sheet: Sheet):
        return len(sheet) > 2 and sheet.row(0)[0] == "ACME peaks"

    def read(sheet: Sheet):
        quantity = sheet.choose(["area", "height"])
        header, rows = sheet.row(1), range(2, len(sheet))
        columns = [at for at in range(2, sheet.width) if header[at].endswith(quantity)]
        ids, masses = sheet.columns(rows, [0, 1])
        sheet.note(f"ACME read {sheet.path.name}.")
        sheet.warn("ACME exports are rounded.")
        return PeakTable(
            values=sheet.numbers(rows, columns),
            samples=pd.DataFrame(index=[header[at].split()[0] for at in columns]),
            features=pd.DataFrame({"mz": masses}, index=ids),
        )

    return [Reader("acme", "an ACME export", recognises, read)]
