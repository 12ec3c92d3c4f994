"""A proof that a test can forge."""

import json
import struct
import zlib

import hkdist
from hkdist.instances.fingerprint import fingerprint
from hkdist.verification.proof_file import ProofFile


class Editable:
    """A proof taken apart. Saving it mends the checksum, so that the rules alone must object."""

    def __init__(self, instance, path):
        self.instance, self.path = instance, path
        with path.open("rb") as file:
            proof = ProofFile(file)
            self.claim = proof.claim
            self.records = [[kind, numbers.tolist()] for kind, numbers in proof.records()]

    def of_kind(self, kind):
        return [numbers for own, numbers in self.records if own == kind]

    def faults(self):
        self.claim["instance"] = fingerprint(self.instance)
        contents = b"hkdist proof 2\n"
        for kind, numbers in self.records:
            contents += struct.pack(
                f"<cBI{len(numbers)}q", kind.encode(), 8, len(numbers), *numbers
            )
        text = json.dumps(self.claim).encode()
        contents += text + struct.pack("<I", len(text))
        self.path.write_bytes(contents + struct.pack("<I", zlib.crc32(contents)) + b"end\n")
        return " ".join(hkdist.verify_proof(self.instance, self.path).wrong)
