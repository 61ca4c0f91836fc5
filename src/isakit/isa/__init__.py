"""The language in which a machine is described. Every tool is made from such a description."""

from isakit.isa.calling import Calling
from isakit.isa.cpu import Cpu, Fault, Outside, Place
from isakit.isa.devices import Display, Port
from isakit.isa.instructions import Decoded, Instruction, InstructionSet
from isakit.isa.machine import Machine
from isakit.isa.mistakes import DescriptionError
from isakit.isa.modes import AsPlace, AsValue, Deferred, Mode, Modes
from isakit.isa.operands import Address, Choice, Number, Operand, Relative
from isakit.isa.state import Memory, Register, RegisterFile, Stack, View
from isakit.isa.values import Value, constant, select

__all__ = [
    "Address",
    "AsPlace",
    "AsValue",
    "Calling",
    "Choice",
    "Cpu",
    "Decoded",
    "Deferred",
    "DescriptionError",
    "Display",
    "Fault",
    "Instruction",
    "InstructionSet",
    "Machine",
    "Memory",
    "Mode",
    "Modes",
    "Number",
    "Operand",
    "Outside",
    "Place",
    "Port",
    "Register",
    "RegisterFile",
    "Relative",
    "Stack",
    "Value",
    "View",
    "constant",
    "select",
]
