"""A front end that falls behind still hears of every widget."""

import json

import pytest
import zmq
from jupyter_client.manager import start_new_kernel

# Twenty explorers send more than the kernel's own queue and the system's buffers hold together.
PROGRAM = """
import comm, formulas, json, pathlib
views = [formulas.explore() for _ in range(20)]
pathlib.Path("opened.json").write_text(json.dumps(list(comm.get_comm_manager().comms)))
"""


@pytest.mark.wide
def test_no_widget_is_lost_on_a_listener_that_reads_late(tmp_path):
    manager, kernel = start_new_kernel(cwd=tmp_path)
    context = zmq.Context()
    listener = context.socket(zmq.SUB)
    listener.rcvhwm, listener.rcvbuf = 1, 65536  # so that the backlog is the kernel's
    try:
        listener.subscribe(b"")
        listener.connect(f"tcp://{manager.ip}:{manager.iopub_port}")
        for _ in range(60):
            kernel.kernel_info(reply=True, timeout=60)
            if listener.poll(1000):
                break
        assert kernel.execute(PROGRAM, reply=True, timeout=300)["content"]["status"] == "ok"
        unheard = set(json.loads((tmp_path / "opened.json").read_text()))
        assert len(unheard) > 4000
        while unheard and listener.poll(20_000):
            _, frames = kernel.session.feed_identities(listener.recv_multipart())
            if json.loads(frames[1])["msg_type"] == "comm_open":
                unheard.discard(json.loads(frames[4])["comm_id"])
        assert len(unheard) == 0
    finally:
        context.destroy(linger=0)
        kernel.stop_channels()
        manager.shutdown_kernel(now=True)
