"""Writes the files in this folder whose names are given below. It needs NumPy, SciPy and h5py."""
import h5py
import numpy as np
import scipy.io

u = np.array([0, 1, 4, 9, 16, 2, 13, 3, 18, 12, 8, 6, 6, 8, 12], float).reshape(5, 3)
t = 0.5 * np.arange(5)
x, y, z = u.T

np.savez_compressed(
    "odd-entries.npz", u=u, t=t, case="run A", options={"Re": 3}, done=True, when=np.datetime64("2020-01-01"), empty=[],
    notes=["a", "b"], code=b"KS", T=100, jacobian=np.eye(3))
np.savez_compressed("no-clock.npz", u=u, dt=0.5, energy=x * y)
np.savez_compressed("own-json.npz", u=u, t=t, case='{"system": "lorenz63", "T": 5}')
np.savez_compressed("half.npz", u=u.astype(np.float16), t=t.astype(np.float16))
np.savez_compressed(
    "half-times.npz", u=np.tile(np.float16([2**-24, 65504, -1.5]), (1200, 1)), t=np.float16(0.01 * np.arange(1200)))
np.savez_compressed("labelled.npz", data=np.c_[z, x * y, t, x, y, -z], columns=["Z", "energy", "time", "X", "Y", "w"])
np.savez_compressed("fields.npz", w=u[:, 2:] * [1, -1], t=t, u=u[:, :2])
np.savez_compressed("spaced-names.npz", **{"run 1": u, "run 2": 2 * u, "my clock": t})
np.savez_compressed("pickled.npz", result={"u": u, "t": t})
np.save("records.npy", np.rec.fromarrays(
    [z.astype("f4"), list("abcde"), t, x > 1, x.astype(">i2"), y], names="z,label,t,high,x,y"))

scipy.io.savemat("version4.mat", {"title": "run A", "t": t, "u": u.T.astype(complex)}, format="4")
scipy.io.savemat("struct.mat", {"run": {"title": "A", "none": [], "out": {"u": u, "t": t}, "p": {"rho": 28}}}, do_compression=True)
scipy.io.savemat("two-runs.mat", {"a": {"t": t, "z": z, "x": x, "y": y}, "b": {"t": 2 * t, "z": x, "x": y, "y": z}})
runs = np.array([(2 * u, 2 * t), (u, t)], dtype=[("u", "O"), ("t", "O")])
scipy.io.savemat("struct-array.mat", {"runs": runs}, do_compression=True)
scipy.io.savemat("cells.mat", {"c": np.array(["A", t, u], dtype="O")})

with h5py.File("hdf5.mat", "w", userblock_size=512) as f:
    f["run/u"], f["run/t"], f["title"] = u.T, t, "A"
with open("hdf5.mat", "r+b") as f:
    f.write(b"MATLAB 7.0 MAT-file".ljust(124) + b"\x00\x02IM")
