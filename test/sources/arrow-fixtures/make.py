# Writes the files in this folder, which apache-arrow for JavaScript cannot: pip install pyarrow polars
from decimal import Decimal

import polars as pl
import pyarrow as pa


def write(name, batches, **options):
    new = pa.ipc.new_stream if name.endswith(".arrows") else pa.ipc.new_file
    with new(name, batches[0].schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
        for batch in batches:
            writer.write(batch)


def column(value, type):
    return pa.array([None if i % 5 == 4 else value(i) for i in range(24)], type)


# The same rows as MIXED in arrow-support.ts.
mixed = pa.table({
    "n": column(lambda i: i * 2**35, pa.int64()),
    "d": column(lambda i: Decimal(i - 9) / 4, pa.decimal128(12, 2)),
    "b": column(lambda i: i % 2 == 0, pa.bool_()),
    "s": column(lambda i: "é" * i, pa.string()),
    "c": column(lambda i: f"v{i % 3}", pa.string()).dictionary_encode(),
    "l": column(lambda i: [{"k": i, "t": "x" * i}, None][: i % 3],
                pa.list_(pa.struct([("k", pa.int32()), ("t", pa.string())]))),
})
batches = mixed.to_batches(12)
write("pyarrow-lz4.feather", batches, compression="lz4")
write("pyarrow-zstd.arrows", batches, compression="zstd")
write("pyarrow-legacy.arrows", batches, use_legacy_format=True,
      metadata_version=pa.ipc.MetadataVersion.V4)
pl.from_arrow(mixed).write_ipc("polars.arrow")
pl.from_arrow(mixed).write_ipc_stream("polars-lz4.arrows", compression="lz4")

# One batch whose buffer takes several LZ4 blocks, each of which repeats bytes of the one before.
long = pa.record_batch({"n": pa.array([i % 100 for i in range(300_000)], pa.int8())})
write("long-lz4.feather", [long], compression="lz4")
write("long-zstd.feather", [long], compression="zstd")

coded = [pa.record_batch({"c": pa.DictionaryArray.from_arrays(pa.array(codes, pa.int8()), list(entries))})
         for codes, entries in [([0, 1], "ab"), ([2, None], "abc"), ([0, 1], "zy"), ([2], "zyw")]]
write("deltas.arrows", coded, emit_dictionary_deltas=True)
write("deltas.arrow", coded[:2], emit_dictionary_deltas=True)

kinds = pa.array([0, 1], pa.int8())
write("odd-types.arrows", [pa.record_batch({
    "Duration": pa.array([[1], []], pa.list_(pa.duration("s"))),
    "Interval": pa.array([(1, 2, 3)] * 2, pa.month_day_nano_interval()),
    "ListView": pa.array([["more than twelve bytes"], []], pa.list_view(pa.string_view())),
    "RunEndEncoded": pa.RunEndEncodedArray.from_arrays([2], ["x"]),
    "Union": pa.UnionArray.from_sparse(kinds, [pa.array([1, 2]), pa.array(["a", "b"])]),
    "dense": pa.UnionArray.from_dense(kinds, pa.array([0, 0], pa.int32()), [pa.array([1]), pa.array(["a"])]),
    "last": pa.array(["also more than twelve", "b"], pa.string_view()),
})])
