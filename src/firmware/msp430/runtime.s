; The routines that LLVM calls by itself, in the MSP430 EABI: arguments in r12 to r15, results from r12.
; They are local to our object, so they cannot clash with a C program's. None uses the hardware multiplier,
; which not every part has and which an interrupt handler may be using.

.macro routine name
    .section .text.\name, "ax", @progbits
    .balign 2
    .type \name, @function
\name:
.endm

.macro end_routine name
    .size \name, . - \name
.endm

; Two bytes a turn, after one alone if the length is odd. They are one word where both addresses are even.
routine memcpy
    mov r12, r15
    bit #1, r14
    jz 1f
    mov.b @r13+, r11
    mov.b r11, 0(r15)
    inc r15
    dec r14
1:  add r13, r14
    mov r13, r11
    bis r15, r11
    rrc r11
    jc 3f
    jmp 5f
4:  mov @r13+, r11
    mov r11, 0(r15)
    incd r15
5:  cmp r13, r14
    jne 4b
    ret
2:  mov.b @r13+, r11
    mov.b r11, 0(r15)
    mov.b @r13+, r11
    mov.b r11, 1(r15)
    incd r15
3:  cmp r13, r14
    jne 2b
    ret
end_routine memcpy

routine memmove
    cmp r12, r13
    jlo 1f
    br #memcpy
1:  add r14, r12
    add r13, r14
    jmp 3f
2:  dec r14
    dec r12
    mov.b @r14, r11
    mov.b r11, 0(r12)
3:  cmp r13, r14
    jne 2b
    ret
end_routine memmove

; By words where start and length are even, as they are for all scratch memory.
routine memset
    mov r12, r15
    bis r14, r15
    add r12, r14
    bit #1, r15
    jnz 4f
    mov.b r13, r15
    mov r15, r13
    swpb r15
    bis r15, r13
    jmp 2f
1:  decd r14
    mov r13, 0(r14)
2:  cmp r12, r14
    jne 1b
    ret
3:  dec r14
    mov.b r13, 0(r14)
4:  cmp r12, r14
    jne 3b
    ret
end_routine memset

routine memcmp
    mov r12, r15
    add r12, r14
    clr r12
1:  cmp r15, r14
    jeq 2f
    mov.b @r15+, r12
    mov.b @r13+, r11
    sub r11, r12
    jeq 1b
2:  ret
end_routine memcmp

; Shift and add, over the bits of the smaller factor.
routine __mspabi_mpyi
    mov r12, r14
    cmp r13, r12
    jhs 1f
    mov r13, r14
    mov r12, r13
1:  clr r12
2:  clrc
    rrc r13
    jnc 3f
    add r14, r12
3:  rla r14
    tst r13
    jnz 2b
    ret
end_routine __mspabi_mpyi

routine __mspabi_mpyl
    push r10
    mov r12, r10
    mov r13, r11
    clr r12
    clr r13
1:  clrc
    rrc r11
    rrc r10
    jnc 2f
    add r14, r12
    addc r15, r13
2:  rla r14
    rlc r15
    tst r10
    jnz 1b
    tst r11
    jnz 1b
    pop r10
    ret
end_routine __mspabi_mpyl

; Raises the divisor to the dividend and comes down again, so a small quotient is quick. The remainder is in r14.
routine __mspabi_divu
    mov r12, r14
    clr r12
    mov #1, r15
    jmp 2f
1:  rla r13
    rla r15
2:  cmp r14, r13
    jhs 3f
    tst r13
    jge 1b
3:  cmp r13, r14
    jlo 4f
    sub r13, r14
    bis r15, r12
4:  clrc
    rrc r13
    clrc
    rrc r15
    jnc 3b
    ret
end_routine __mspabi_divu

routine __mspabi_remu
    call #__mspabi_divu
    mov r14, r12
    ret
end_routine __mspabi_remu

routine __mspabi_slll
    and #31, r14
    jz 2f
1:  rla r12
    rlc r13
    dec r14
    jnz 1b
2:  ret
end_routine __mspabi_slll

routine __mspabi_srll
    and #31, r14
    jz 2f
1:  clrc
    rrc r13
    rrc r12
    dec r14
    jnz 1b
2:  ret
end_routine __mspabi_srll

; A failed check in the core ends here.
routine abort
    br #fecctl_fault
end_routine abort
