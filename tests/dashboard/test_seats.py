import asyncio
import itertools

from frexplore.dashboard import seats


class Manager(dict):
    """Kernels by id, each with its number of connections."""

    names = map(str, itertools.count())

    async def start_kernel(self):
        self[kernel := next(self.names)] = 0
        return kernel

    async def shutdown_kernel(self, kernel, now):
        await asyncio.sleep(0.01)
        del self[kernel]

    def notify_disconnect(self, kernel):
        self[kernel] -= 1

    def kernel_model(self, kernel):
        return {"connections": self[kernel]}


def test_only_a_seat_left_past_its_grace_goes_to_one_of_those_who_need_it(monkeypatch):
    monkeypatch.setattr(seats, "_QUEUE_SECONDS", 0.15)
    manager = Manager()
    room = seats.Seats(manager, 2)

    async def arrive():
        async with room.taken() as seat:
            if seat:
                await asyncio.sleep(0.01)
                manager[kernel := await manager.start_kernel()] = 1
                return kernel
        return None

    async def lesson():
        stays, drops, late = await asyncio.gather(arrive(), arrive(), arrive())
        assert late is None
        manager.notify_disconnect(drops)
        assert await arrive() is None
        monkeypatch.setattr(seats, "GRACE_SECONDS", 0)
        (lucky,) = filter(None, await asyncio.gather(arrive(), arrive()))
        assert set(manager) == {stays, lucky}

    asyncio.run(lesson())
