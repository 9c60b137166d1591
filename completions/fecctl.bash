_fecctl() {
    local i cur prev opts cmd
    COMPREPLY=()
    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
        cur="$2"
    else
        cur="${COMP_WORDS[COMP_CWORD]}"
    fi
    prev="$3"
    cmd=""
    opts=""

    for i in "${COMP_WORDS[@]:0:COMP_CWORD}"
    do
        case "${cmd},${i}" in
            ",$1")
                cmd="fecctl"
                ;;
            fecctl,advise)
                cmd="fecctl__subcmd__advise"
                ;;
            fecctl,ambiguity)
                cmd="fecctl__subcmd__ambiguity"
                ;;
            fecctl,care)
                cmd="fecctl__subcmd__care"
                ;;
            fecctl,decode)
                cmd="fecctl__subcmd__decode"
                ;;
            fecctl,encode)
                cmd="fecctl__subcmd__encode"
                ;;
            fecctl,flash)
                cmd="fecctl__subcmd__flash"
                ;;
            fecctl,generate)
                cmd="fecctl__subcmd__generate"
                ;;
            fecctl,help)
                cmd="fecctl__subcmd__help"
                ;;
            fecctl,histogram)
                cmd="fecctl__subcmd__histogram"
                ;;
            fecctl,identify)
                cmd="fecctl__subcmd__identify"
                ;;
            fecctl,inject)
                cmd="fecctl__subcmd__inject"
                ;;
            fecctl,inspect)
                cmd="fecctl__subcmd__inspect"
                ;;
            fecctl,list)
                cmd="fecctl__subcmd__list"
                ;;
            fecctl,merge)
                cmd="fecctl__subcmd__merge"
                ;;
            fecctl,model)
                cmd="fecctl__subcmd__model"
                ;;
            fecctl,node)
                cmd="fecctl__subcmd__node"
                ;;
            fecctl,pis)
                cmd="fecctl__subcmd__pis"
                ;;
            fecctl,repair)
                cmd="fecctl__subcmd__repair"
                ;;
            fecctl,report)
                cmd="fecctl__subcmd__report"
                ;;
            fecctl,simulate)
                cmd="fecctl__subcmd__simulate"
                ;;
            fecctl__subcmd__care,combine)
                cmd="fecctl__subcmd__care__subcmd__combine"
                ;;
            fecctl__subcmd__care,help)
                cmd="fecctl__subcmd__care__subcmd__help"
                ;;
            fecctl__subcmd__care,level)
                cmd="fecctl__subcmd__care__subcmd__level"
                ;;
            fecctl__subcmd__care,parity)
                cmd="fecctl__subcmd__care__subcmd__parity"
                ;;
            fecctl__subcmd__care__subcmd__help,combine)
                cmd="fecctl__subcmd__care__subcmd__help__subcmd__combine"
                ;;
            fecctl__subcmd__care__subcmd__help,help)
                cmd="fecctl__subcmd__care__subcmd__help__subcmd__help"
                ;;
            fecctl__subcmd__care__subcmd__help,level)
                cmd="fecctl__subcmd__care__subcmd__help__subcmd__level"
                ;;
            fecctl__subcmd__care__subcmd__help,parity)
                cmd="fecctl__subcmd__care__subcmd__help__subcmd__parity"
                ;;
            fecctl__subcmd__generate,completions)
                cmd="fecctl__subcmd__generate__subcmd__completions"
                ;;
            fecctl__subcmd__generate,help)
                cmd="fecctl__subcmd__generate__subcmd__help"
                ;;
            fecctl__subcmd__generate,man)
                cmd="fecctl__subcmd__generate__subcmd__man"
                ;;
            fecctl__subcmd__generate__subcmd__help,completions)
                cmd="fecctl__subcmd__generate__subcmd__help__subcmd__completions"
                ;;
            fecctl__subcmd__generate__subcmd__help,help)
                cmd="fecctl__subcmd__generate__subcmd__help__subcmd__help"
                ;;
            fecctl__subcmd__generate__subcmd__help,man)
                cmd="fecctl__subcmd__generate__subcmd__help__subcmd__man"
                ;;
            fecctl__subcmd__help,advise)
                cmd="fecctl__subcmd__help__subcmd__advise"
                ;;
            fecctl__subcmd__help,ambiguity)
                cmd="fecctl__subcmd__help__subcmd__ambiguity"
                ;;
            fecctl__subcmd__help,care)
                cmd="fecctl__subcmd__help__subcmd__care"
                ;;
            fecctl__subcmd__help,decode)
                cmd="fecctl__subcmd__help__subcmd__decode"
                ;;
            fecctl__subcmd__help,encode)
                cmd="fecctl__subcmd__help__subcmd__encode"
                ;;
            fecctl__subcmd__help,flash)
                cmd="fecctl__subcmd__help__subcmd__flash"
                ;;
            fecctl__subcmd__help,generate)
                cmd="fecctl__subcmd__help__subcmd__generate"
                ;;
            fecctl__subcmd__help,help)
                cmd="fecctl__subcmd__help__subcmd__help"
                ;;
            fecctl__subcmd__help,histogram)
                cmd="fecctl__subcmd__help__subcmd__histogram"
                ;;
            fecctl__subcmd__help,identify)
                cmd="fecctl__subcmd__help__subcmd__identify"
                ;;
            fecctl__subcmd__help,inject)
                cmd="fecctl__subcmd__help__subcmd__inject"
                ;;
            fecctl__subcmd__help,inspect)
                cmd="fecctl__subcmd__help__subcmd__inspect"
                ;;
            fecctl__subcmd__help,list)
                cmd="fecctl__subcmd__help__subcmd__list"
                ;;
            fecctl__subcmd__help,merge)
                cmd="fecctl__subcmd__help__subcmd__merge"
                ;;
            fecctl__subcmd__help,model)
                cmd="fecctl__subcmd__help__subcmd__model"
                ;;
            fecctl__subcmd__help,node)
                cmd="fecctl__subcmd__help__subcmd__node"
                ;;
            fecctl__subcmd__help,pis)
                cmd="fecctl__subcmd__help__subcmd__pis"
                ;;
            fecctl__subcmd__help,repair)
                cmd="fecctl__subcmd__help__subcmd__repair"
                ;;
            fecctl__subcmd__help,report)
                cmd="fecctl__subcmd__help__subcmd__report"
                ;;
            fecctl__subcmd__help,simulate)
                cmd="fecctl__subcmd__help__subcmd__simulate"
                ;;
            fecctl__subcmd__help__subcmd__care,combine)
                cmd="fecctl__subcmd__help__subcmd__care__subcmd__combine"
                ;;
            fecctl__subcmd__help__subcmd__care,level)
                cmd="fecctl__subcmd__help__subcmd__care__subcmd__level"
                ;;
            fecctl__subcmd__help__subcmd__care,parity)
                cmd="fecctl__subcmd__help__subcmd__care__subcmd__parity"
                ;;
            fecctl__subcmd__help__subcmd__generate,completions)
                cmd="fecctl__subcmd__help__subcmd__generate__subcmd__completions"
                ;;
            fecctl__subcmd__help__subcmd__generate,man)
                cmd="fecctl__subcmd__help__subcmd__generate__subcmd__man"
                ;;
            fecctl__subcmd__help__subcmd__model,care)
                cmd="fecctl__subcmd__help__subcmd__model__subcmd__care"
                ;;
            fecctl__subcmd__help__subcmd__model,efficiency)
                cmd="fecctl__subcmd__help__subcmd__model__subcmd__efficiency"
                ;;
            fecctl__subcmd__help__subcmd__model,failure)
                cmd="fecctl__subcmd__help__subcmd__model__subcmd__failure"
                ;;
            fecctl__subcmd__help__subcmd__model,pis)
                cmd="fecctl__subcmd__help__subcmd__model__subcmd__pis"
                ;;
            fecctl__subcmd__help__subcmd__node,bench)
                cmd="fecctl__subcmd__help__subcmd__node__subcmd__bench"
                ;;
            fecctl__subcmd__help__subcmd__node,decode)
                cmd="fecctl__subcmd__help__subcmd__node__subcmd__decode"
                ;;
            fecctl__subcmd__help__subcmd__node,emulate)
                cmd="fecctl__subcmd__help__subcmd__node__subcmd__emulate"
                ;;
            fecctl__subcmd__help__subcmd__node,encode)
                cmd="fecctl__subcmd__help__subcmd__node__subcmd__encode"
                ;;
            fecctl__subcmd__help__subcmd__node,listen)
                cmd="fecctl__subcmd__help__subcmd__node__subcmd__listen"
                ;;
            fecctl__subcmd__help__subcmd__node,merge)
                cmd="fecctl__subcmd__help__subcmd__node__subcmd__merge"
                ;;
            fecctl__subcmd__help__subcmd__node,selftest)
                cmd="fecctl__subcmd__help__subcmd__node__subcmd__selftest"
                ;;
            fecctl__subcmd__help__subcmd__node,send)
                cmd="fecctl__subcmd__help__subcmd__node__subcmd__send"
                ;;
            fecctl__subcmd__help__subcmd__node,trial)
                cmd="fecctl__subcmd__help__subcmd__node__subcmd__trial"
                ;;
            fecctl__subcmd__help__subcmd__pis,pack)
                cmd="fecctl__subcmd__help__subcmd__pis__subcmd__pack"
                ;;
            fecctl__subcmd__help__subcmd__pis,unpack)
                cmd="fecctl__subcmd__help__subcmd__pis__subcmd__unpack"
                ;;
            fecctl__subcmd__model,care)
                cmd="fecctl__subcmd__model__subcmd__care"
                ;;
            fecctl__subcmd__model,efficiency)
                cmd="fecctl__subcmd__model__subcmd__efficiency"
                ;;
            fecctl__subcmd__model,failure)
                cmd="fecctl__subcmd__model__subcmd__failure"
                ;;
            fecctl__subcmd__model,help)
                cmd="fecctl__subcmd__model__subcmd__help"
                ;;
            fecctl__subcmd__model,pis)
                cmd="fecctl__subcmd__model__subcmd__pis"
                ;;
            fecctl__subcmd__model__subcmd__help,care)
                cmd="fecctl__subcmd__model__subcmd__help__subcmd__care"
                ;;
            fecctl__subcmd__model__subcmd__help,efficiency)
                cmd="fecctl__subcmd__model__subcmd__help__subcmd__efficiency"
                ;;
            fecctl__subcmd__model__subcmd__help,failure)
                cmd="fecctl__subcmd__model__subcmd__help__subcmd__failure"
                ;;
            fecctl__subcmd__model__subcmd__help,help)
                cmd="fecctl__subcmd__model__subcmd__help__subcmd__help"
                ;;
            fecctl__subcmd__model__subcmd__help,pis)
                cmd="fecctl__subcmd__model__subcmd__help__subcmd__pis"
                ;;
            fecctl__subcmd__node,bench)
                cmd="fecctl__subcmd__node__subcmd__bench"
                ;;
            fecctl__subcmd__node,decode)
                cmd="fecctl__subcmd__node__subcmd__decode"
                ;;
            fecctl__subcmd__node,emulate)
                cmd="fecctl__subcmd__node__subcmd__emulate"
                ;;
            fecctl__subcmd__node,encode)
                cmd="fecctl__subcmd__node__subcmd__encode"
                ;;
            fecctl__subcmd__node,help)
                cmd="fecctl__subcmd__node__subcmd__help"
                ;;
            fecctl__subcmd__node,listen)
                cmd="fecctl__subcmd__node__subcmd__listen"
                ;;
            fecctl__subcmd__node,merge)
                cmd="fecctl__subcmd__node__subcmd__merge"
                ;;
            fecctl__subcmd__node,selftest)
                cmd="fecctl__subcmd__node__subcmd__selftest"
                ;;
            fecctl__subcmd__node,send)
                cmd="fecctl__subcmd__node__subcmd__send"
                ;;
            fecctl__subcmd__node,trial)
                cmd="fecctl__subcmd__node__subcmd__trial"
                ;;
            fecctl__subcmd__node__subcmd__help,bench)
                cmd="fecctl__subcmd__node__subcmd__help__subcmd__bench"
                ;;
            fecctl__subcmd__node__subcmd__help,decode)
                cmd="fecctl__subcmd__node__subcmd__help__subcmd__decode"
                ;;
            fecctl__subcmd__node__subcmd__help,emulate)
                cmd="fecctl__subcmd__node__subcmd__help__subcmd__emulate"
                ;;
            fecctl__subcmd__node__subcmd__help,encode)
                cmd="fecctl__subcmd__node__subcmd__help__subcmd__encode"
                ;;
            fecctl__subcmd__node__subcmd__help,help)
                cmd="fecctl__subcmd__node__subcmd__help__subcmd__help"
                ;;
            fecctl__subcmd__node__subcmd__help,listen)
                cmd="fecctl__subcmd__node__subcmd__help__subcmd__listen"
                ;;
            fecctl__subcmd__node__subcmd__help,merge)
                cmd="fecctl__subcmd__node__subcmd__help__subcmd__merge"
                ;;
            fecctl__subcmd__node__subcmd__help,selftest)
                cmd="fecctl__subcmd__node__subcmd__help__subcmd__selftest"
                ;;
            fecctl__subcmd__node__subcmd__help,send)
                cmd="fecctl__subcmd__node__subcmd__help__subcmd__send"
                ;;
            fecctl__subcmd__node__subcmd__help,trial)
                cmd="fecctl__subcmd__node__subcmd__help__subcmd__trial"
                ;;
            fecctl__subcmd__pis,help)
                cmd="fecctl__subcmd__pis__subcmd__help"
                ;;
            fecctl__subcmd__pis,pack)
                cmd="fecctl__subcmd__pis__subcmd__pack"
                ;;
            fecctl__subcmd__pis,unpack)
                cmd="fecctl__subcmd__pis__subcmd__unpack"
                ;;
            fecctl__subcmd__pis__subcmd__help,help)
                cmd="fecctl__subcmd__pis__subcmd__help__subcmd__help"
                ;;
            fecctl__subcmd__pis__subcmd__help,pack)
                cmd="fecctl__subcmd__pis__subcmd__help__subcmd__pack"
                ;;
            fecctl__subcmd__pis__subcmd__help,unpack)
                cmd="fecctl__subcmd__pis__subcmd__help__subcmd__unpack"
                ;;
            *)
                ;;
        esac
    done

    case "${cmd}" in
        fecctl)
            opts="-o -q -h -V --output --json --quiet --seed --threads --help --version encode decode inject histogram inspect identify repair merge ambiguity advise simulate report model care pis flash node list generate help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 1 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__advise)
            opts="-c -o -q -h --channel --capture --code --payload --target --board --radio --crc --max-transmissions --header --ack-loss --packets --csv --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --channel)
                    COMPREPLY=($(compgen -W "none ber:1e-3 bits:3 bits:2,per=16 burst:8 burst:20,count=3,density=0.5 at:3,17 symbol:0.04 symbol:0.01,m=3 loss:0.1 loss:0.1,run=3 gilbert:p=0.001,r=0.1,good=0,bad=0.5 onoff:on=4,off=8,high=0.1,low=0.0001,shift=2 awgn:snr=6 awgn:ebn0=4,rate=1/2 rayleigh:snr=15 rayleigh:snr=10,per=1000 wifi wifi:duty=0.05,len=32" -- "${cur}"))
                    return 0
                    ;;
                --capture)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --code)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                -c)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                --payload)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --target)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --board)
                    COMPREPLY=($(compgen -W "msb430 telosb launchpad" -- "${cur}"))
                    return 0
                    ;;
                --radio)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --crc)
                    COMPREPLY=($(compgen -W "802.15.4 crc32 ble mode-s ipm2 crc-32 crc32c crc-32c crc-16/ccitt-false crc-16/x-25 crc-8/maxim crc-3/gsm crc-3/rohc crc-4/g-704 crc-4/interlaken crc-5/epc-c1g2 crc-5/g-704 crc-5/usb crc-6/cdma2000-a crc-6/cdma2000-b crc-6/darc crc-6/g-704 crc-6/gsm crc-7/mmc crc-7/rohc crc-7/umts crc-8/autosar crc-8/bluetooth crc-8/cdma2000 crc-8/darc crc-8/dvb-s2 crc-8/gsm-a crc-8/gsm-b crc-8/hitag crc-8/i-432-1 crc-8/i-code crc-8/lte crc-8/maxim-dow crc-8/mifare-mad crc-8/nrsc-5 crc-8/opensafety crc-8/rohc crc-8/sae-j1850 crc-8/smbus crc-8/tech-3250 crc-8/wcdma crc-10/atm crc-10/cdma2000 crc-10/gsm crc-11/flexray crc-11/umts crc-12/cdma2000 crc-12/dect crc-12/gsm crc-12/umts crc-13/bbc crc-14/darc crc-14/gsm crc-15/can crc-15/mpt1327 crc-16/arc crc-16/cdma2000 crc-16/cms crc-16/dds-110 crc-16/dect-r crc-16/dect-x crc-16/dnp crc-16/en-13757 crc-16/genibus crc-16/gsm crc-16/ibm-3740 crc-16/ibm-sdlc crc-16/iso-iec-14443-3-a crc-16/kermit crc-16/lj1200 crc-16/m17 crc-16/maxim-dow crc-16/mcrf4xx crc-16/modbus crc-16/nrsc-5 crc-16/opensafety-a crc-16/opensafety-b crc-16/profibus crc-16/riello crc-16/spi-fujitsu crc-16/t10-dif crc-16/teledisk crc-16/tms37157 crc-16/umts crc-16/usb crc-16/xmodem crc-17/can-fd crc-21/can-fd crc-24/ble crc-24/flexray-a crc-24/flexray-b crc-24/interlaken crc-24/lte-a crc-24/lte-b crc-24/openpgp crc-24/os-9 crc-30/cdma crc-31/philips crc-32/aixm crc-32/autosar crc-32/base91-d crc-32/bzip2 crc-32/cd-rom-edc crc-32/cksum crc-32/iscsi crc-32/iso-hdlc crc-32/jamcrc crc-32/mef crc-32/mpeg-2 crc-32/xfer crc-40/gsm crc-64/ecma-182 crc-64/go-iso crc-64/ms crc-64/nvme crc-64/redis crc-64/we crc-64/xz" -- "${cur}"))
                    return 0
                    ;;
                --max-transmissions)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --header)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --ack-loss)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --packets)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__ambiguity)
            opts="-x -o -q -h --show --hex --from --frame-len --shape --column --symbol-bits --to --link-type --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --from)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --frame-len)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --shape)
                    COMPREPLY=($(compgen -W "hex decimal dump log" -- "${cur}"))
                    return 0
                    ;;
                --column)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --symbol-bits)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --to)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --link-type)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__care)
            opts="-o -q -h --output --json --quiet --seed --threads --help level parity combine help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__care__subcmd__combine)
            opts="-x -o -q -h --crc --erasures --hex --from --frame-len --shape --column --symbol-bits --to --link-type --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --crc)
                    COMPREPLY=($(compgen -W "802.15.4 crc32 ble mode-s ipm2 crc-32 crc32c crc-32c crc-16/ccitt-false crc-16/x-25 crc-8/maxim crc-3/gsm crc-3/rohc crc-4/g-704 crc-4/interlaken crc-5/epc-c1g2 crc-5/g-704 crc-5/usb crc-6/cdma2000-a crc-6/cdma2000-b crc-6/darc crc-6/g-704 crc-6/gsm crc-7/mmc crc-7/rohc crc-7/umts crc-8/autosar crc-8/bluetooth crc-8/cdma2000 crc-8/darc crc-8/dvb-s2 crc-8/gsm-a crc-8/gsm-b crc-8/hitag crc-8/i-432-1 crc-8/i-code crc-8/lte crc-8/maxim-dow crc-8/mifare-mad crc-8/nrsc-5 crc-8/opensafety crc-8/rohc crc-8/sae-j1850 crc-8/smbus crc-8/tech-3250 crc-8/wcdma crc-10/atm crc-10/cdma2000 crc-10/gsm crc-11/flexray crc-11/umts crc-12/cdma2000 crc-12/dect crc-12/gsm crc-12/umts crc-13/bbc crc-14/darc crc-14/gsm crc-15/can crc-15/mpt1327 crc-16/arc crc-16/cdma2000 crc-16/cms crc-16/dds-110 crc-16/dect-r crc-16/dect-x crc-16/dnp crc-16/en-13757 crc-16/genibus crc-16/gsm crc-16/ibm-3740 crc-16/ibm-sdlc crc-16/iso-iec-14443-3-a crc-16/kermit crc-16/lj1200 crc-16/m17 crc-16/maxim-dow crc-16/mcrf4xx crc-16/modbus crc-16/nrsc-5 crc-16/opensafety-a crc-16/opensafety-b crc-16/profibus crc-16/riello crc-16/spi-fujitsu crc-16/t10-dif crc-16/teledisk crc-16/tms37157 crc-16/umts crc-16/usb crc-16/xmodem crc-17/can-fd crc-21/can-fd crc-24/ble crc-24/flexray-a crc-24/flexray-b crc-24/interlaken crc-24/lte-a crc-24/lte-b crc-24/openpgp crc-24/os-9 crc-30/cdma crc-31/philips crc-32/aixm crc-32/autosar crc-32/base91-d crc-32/bzip2 crc-32/cd-rom-edc crc-32/cksum crc-32/iscsi crc-32/iso-hdlc crc-32/jamcrc crc-32/mef crc-32/mpeg-2 crc-32/xfer crc-40/gsm crc-64/ecma-182 crc-64/go-iso crc-64/ms crc-64/nvme crc-64/redis crc-64/we crc-64/xz" -- "${cur}"))
                    return 0
                    ;;
                --from)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --frame-len)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --shape)
                    COMPREPLY=($(compgen -W "hex decimal dump log" -- "${cur}"))
                    return 0
                    ;;
                --column)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --symbol-bits)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --to)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --link-type)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__care__subcmd__help)
            opts="level parity combine help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__care__subcmd__help__subcmd__combine)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__care__subcmd__help__subcmd__help)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__care__subcmd__help__subcmd__level)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__care__subcmd__help__subcmd__parity)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__care__subcmd__level)
            opts="-x -o -q -h --rssi --hex --from --frame-len --shape --column --symbol-bits --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --rssi)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --from)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --frame-len)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --shape)
                    COMPREPLY=($(compgen -W "hex decimal dump log" -- "${cur}"))
                    return 0
                    ;;
                --column)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --symbol-bits)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__care__subcmd__parity)
            opts="-x -o -q -h --level --levels --hex --from --frame-len --shape --column --symbol-bits --to --link-type --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --level)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --levels)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --from)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --frame-len)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --shape)
                    COMPREPLY=($(compgen -W "hex decimal dump log" -- "${cur}"))
                    return 0
                    ;;
                --column)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --symbol-bits)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --to)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --link-type)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__decode)
            opts="-c -x -o -q -h --code --crc --interleave --raw --hex --from --frame-len --shape --column --symbol-bits --to --link-type --keep-bad --max-errors --max-risk --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --code)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                -c)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                --crc)
                    COMPREPLY=($(compgen -W "802.15.4 crc32 ble mode-s ipm2 crc-32 crc32c crc-32c crc-16/ccitt-false crc-16/x-25 crc-8/maxim crc-3/gsm crc-3/rohc crc-4/g-704 crc-4/interlaken crc-5/epc-c1g2 crc-5/g-704 crc-5/usb crc-6/cdma2000-a crc-6/cdma2000-b crc-6/darc crc-6/g-704 crc-6/gsm crc-7/mmc crc-7/rohc crc-7/umts crc-8/autosar crc-8/bluetooth crc-8/cdma2000 crc-8/darc crc-8/dvb-s2 crc-8/gsm-a crc-8/gsm-b crc-8/hitag crc-8/i-432-1 crc-8/i-code crc-8/lte crc-8/maxim-dow crc-8/mifare-mad crc-8/nrsc-5 crc-8/opensafety crc-8/rohc crc-8/sae-j1850 crc-8/smbus crc-8/tech-3250 crc-8/wcdma crc-10/atm crc-10/cdma2000 crc-10/gsm crc-11/flexray crc-11/umts crc-12/cdma2000 crc-12/dect crc-12/gsm crc-12/umts crc-13/bbc crc-14/darc crc-14/gsm crc-15/can crc-15/mpt1327 crc-16/arc crc-16/cdma2000 crc-16/cms crc-16/dds-110 crc-16/dect-r crc-16/dect-x crc-16/dnp crc-16/en-13757 crc-16/genibus crc-16/gsm crc-16/ibm-3740 crc-16/ibm-sdlc crc-16/iso-iec-14443-3-a crc-16/kermit crc-16/lj1200 crc-16/m17 crc-16/maxim-dow crc-16/mcrf4xx crc-16/modbus crc-16/nrsc-5 crc-16/opensafety-a crc-16/opensafety-b crc-16/profibus crc-16/riello crc-16/spi-fujitsu crc-16/t10-dif crc-16/teledisk crc-16/tms37157 crc-16/umts crc-16/usb crc-16/xmodem crc-17/can-fd crc-21/can-fd crc-24/ble crc-24/flexray-a crc-24/flexray-b crc-24/interlaken crc-24/lte-a crc-24/lte-b crc-24/openpgp crc-24/os-9 crc-30/cdma crc-31/philips crc-32/aixm crc-32/autosar crc-32/base91-d crc-32/bzip2 crc-32/cd-rom-edc crc-32/cksum crc-32/iscsi crc-32/iso-hdlc crc-32/jamcrc crc-32/mef crc-32/mpeg-2 crc-32/xfer crc-40/gsm crc-64/ecma-182 crc-64/go-iso crc-64/ms crc-64/nvme crc-64/redis crc-64/we crc-64/xz" -- "${cur}"))
                    return 0
                    ;;
                --interleave)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --from)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --frame-len)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --shape)
                    COMPREPLY=($(compgen -W "hex decimal dump log" -- "${cur}"))
                    return 0
                    ;;
                --column)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --symbol-bits)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --to)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --link-type)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --max-errors)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --max-risk)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__encode)
            opts="-c -x -o -q -h --code --crc --interleave --raw --hex --from --frame-len --shape --column --symbol-bits --to --link-type --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --code)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                -c)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                --crc)
                    COMPREPLY=($(compgen -W "802.15.4 crc32 ble mode-s ipm2 crc-32 crc32c crc-32c crc-16/ccitt-false crc-16/x-25 crc-8/maxim crc-3/gsm crc-3/rohc crc-4/g-704 crc-4/interlaken crc-5/epc-c1g2 crc-5/g-704 crc-5/usb crc-6/cdma2000-a crc-6/cdma2000-b crc-6/darc crc-6/g-704 crc-6/gsm crc-7/mmc crc-7/rohc crc-7/umts crc-8/autosar crc-8/bluetooth crc-8/cdma2000 crc-8/darc crc-8/dvb-s2 crc-8/gsm-a crc-8/gsm-b crc-8/hitag crc-8/i-432-1 crc-8/i-code crc-8/lte crc-8/maxim-dow crc-8/mifare-mad crc-8/nrsc-5 crc-8/opensafety crc-8/rohc crc-8/sae-j1850 crc-8/smbus crc-8/tech-3250 crc-8/wcdma crc-10/atm crc-10/cdma2000 crc-10/gsm crc-11/flexray crc-11/umts crc-12/cdma2000 crc-12/dect crc-12/gsm crc-12/umts crc-13/bbc crc-14/darc crc-14/gsm crc-15/can crc-15/mpt1327 crc-16/arc crc-16/cdma2000 crc-16/cms crc-16/dds-110 crc-16/dect-r crc-16/dect-x crc-16/dnp crc-16/en-13757 crc-16/genibus crc-16/gsm crc-16/ibm-3740 crc-16/ibm-sdlc crc-16/iso-iec-14443-3-a crc-16/kermit crc-16/lj1200 crc-16/m17 crc-16/maxim-dow crc-16/mcrf4xx crc-16/modbus crc-16/nrsc-5 crc-16/opensafety-a crc-16/opensafety-b crc-16/profibus crc-16/riello crc-16/spi-fujitsu crc-16/t10-dif crc-16/teledisk crc-16/tms37157 crc-16/umts crc-16/usb crc-16/xmodem crc-17/can-fd crc-21/can-fd crc-24/ble crc-24/flexray-a crc-24/flexray-b crc-24/interlaken crc-24/lte-a crc-24/lte-b crc-24/openpgp crc-24/os-9 crc-30/cdma crc-31/philips crc-32/aixm crc-32/autosar crc-32/base91-d crc-32/bzip2 crc-32/cd-rom-edc crc-32/cksum crc-32/iscsi crc-32/iso-hdlc crc-32/jamcrc crc-32/mef crc-32/mpeg-2 crc-32/xfer crc-40/gsm crc-64/ecma-182 crc-64/go-iso crc-64/ms crc-64/nvme crc-64/redis crc-64/we crc-64/xz" -- "${cur}"))
                    return 0
                    ;;
                --interleave)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --from)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --frame-len)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --shape)
                    COMPREPLY=($(compgen -W "hex decimal dump log" -- "${cur}"))
                    return 0
                    ;;
                --column)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --symbol-bits)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --to)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --link-type)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__flash)
            opts="-o -q -h --check --build-only --emit --dry-run --erase-information --board --driver --device --codes --timeout --allow-fw-update --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --emit)
                    COMPREPLY=($(compgen -W "elf hex lib" -- "${cur}"))
                    return 0
                    ;;
                --board)
                    COMPREPLY=($(compgen -W "msb430 telosb launchpad" -- "${cur}"))
                    return 0
                    ;;
                --driver)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --device)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --codes)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --timeout)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__generate)
            opts="-o -q -h --output --json --quiet --seed --threads --help man completions help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__generate__subcmd__completions)
            opts="-o -q -h --dir --output --json --quiet --seed --threads --help bash zsh fish"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --dir)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__generate__subcmd__help)
            opts="man completions help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__generate__subcmd__help__subcmd__completions)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__generate__subcmd__help__subcmd__help)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__generate__subcmd__help__subcmd__man)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__generate__subcmd__man)
            opts="-o -q -h --dir --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --dir)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help)
            opts="encode decode inject histogram inspect identify repair merge ambiguity advise simulate report model care pis flash node list generate help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__advise)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__ambiguity)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__care)
            opts="level parity combine"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__care__subcmd__combine)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__care__subcmd__level)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__care__subcmd__parity)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__decode)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__encode)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__flash)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__generate)
            opts="man completions"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__generate__subcmd__completions)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__generate__subcmd__man)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__help)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__histogram)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__identify)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__inject)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__inspect)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__list)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__merge)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__model)
            opts="failure pis care efficiency"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__model__subcmd__care)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__model__subcmd__efficiency)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__model__subcmd__failure)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__model__subcmd__pis)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__node)
            opts="selftest bench encode decode merge send listen trial emulate"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__node__subcmd__bench)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__node__subcmd__decode)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__node__subcmd__emulate)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__node__subcmd__encode)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__node__subcmd__listen)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__node__subcmd__merge)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__node__subcmd__selftest)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__node__subcmd__send)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__node__subcmd__trial)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__pis)
            opts="pack unpack"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__pis__subcmd__pack)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__pis__subcmd__unpack)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__repair)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__report)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__help__subcmd__simulate)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__histogram)
            opts="-c -x -o -q -h --code --crc --interleave --raw --hex --from --frame-len --shape --column --symbol-bits --reference --reencode --burst-gap --max-errors --max-risk --csv --plot --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --code)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                -c)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                --crc)
                    COMPREPLY=($(compgen -W "802.15.4 crc32 ble mode-s ipm2 crc-32 crc32c crc-32c crc-16/ccitt-false crc-16/x-25 crc-8/maxim crc-3/gsm crc-3/rohc crc-4/g-704 crc-4/interlaken crc-5/epc-c1g2 crc-5/g-704 crc-5/usb crc-6/cdma2000-a crc-6/cdma2000-b crc-6/darc crc-6/g-704 crc-6/gsm crc-7/mmc crc-7/rohc crc-7/umts crc-8/autosar crc-8/bluetooth crc-8/cdma2000 crc-8/darc crc-8/dvb-s2 crc-8/gsm-a crc-8/gsm-b crc-8/hitag crc-8/i-432-1 crc-8/i-code crc-8/lte crc-8/maxim-dow crc-8/mifare-mad crc-8/nrsc-5 crc-8/opensafety crc-8/rohc crc-8/sae-j1850 crc-8/smbus crc-8/tech-3250 crc-8/wcdma crc-10/atm crc-10/cdma2000 crc-10/gsm crc-11/flexray crc-11/umts crc-12/cdma2000 crc-12/dect crc-12/gsm crc-12/umts crc-13/bbc crc-14/darc crc-14/gsm crc-15/can crc-15/mpt1327 crc-16/arc crc-16/cdma2000 crc-16/cms crc-16/dds-110 crc-16/dect-r crc-16/dect-x crc-16/dnp crc-16/en-13757 crc-16/genibus crc-16/gsm crc-16/ibm-3740 crc-16/ibm-sdlc crc-16/iso-iec-14443-3-a crc-16/kermit crc-16/lj1200 crc-16/m17 crc-16/maxim-dow crc-16/mcrf4xx crc-16/modbus crc-16/nrsc-5 crc-16/opensafety-a crc-16/opensafety-b crc-16/profibus crc-16/riello crc-16/spi-fujitsu crc-16/t10-dif crc-16/teledisk crc-16/tms37157 crc-16/umts crc-16/usb crc-16/xmodem crc-17/can-fd crc-21/can-fd crc-24/ble crc-24/flexray-a crc-24/flexray-b crc-24/interlaken crc-24/lte-a crc-24/lte-b crc-24/openpgp crc-24/os-9 crc-30/cdma crc-31/philips crc-32/aixm crc-32/autosar crc-32/base91-d crc-32/bzip2 crc-32/cd-rom-edc crc-32/cksum crc-32/iscsi crc-32/iso-hdlc crc-32/jamcrc crc-32/mef crc-32/mpeg-2 crc-32/xfer crc-40/gsm crc-64/ecma-182 crc-64/go-iso crc-64/ms crc-64/nvme crc-64/redis crc-64/we crc-64/xz" -- "${cur}"))
                    return 0
                    ;;
                --interleave)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --from)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --frame-len)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --shape)
                    COMPREPLY=($(compgen -W "hex decimal dump log" -- "${cur}"))
                    return 0
                    ;;
                --column)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --symbol-bits)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --reference)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --burst-gap)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --max-errors)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --max-risk)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --plot)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__identify)
            opts="-x -o -q -h --hex --from --frame-len --shape --column --symbol-bits --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --from)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --frame-len)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --shape)
                    COMPREPLY=($(compgen -W "hex decimal dump log" -- "${cur}"))
                    return 0
                    ;;
                --column)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --symbol-bits)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__inject)
            opts="-x -o -q -h --ber --bits --per --burst --at --loss --channel --soft --skip --log --hex --from --frame-len --shape --column --symbol-bits --to --link-type --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --ber)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --bits)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --per)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --burst)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --at)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --loss)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --channel)
                    COMPREPLY=($(compgen -W "none ber:1e-3 bits:3 bits:2,per=16 burst:8 burst:20,count=3,density=0.5 at:3,17 symbol:0.04 symbol:0.01,m=3 loss:0.1 loss:0.1,run=3 gilbert:p=0.001,r=0.1,good=0,bad=0.5 onoff:on=4,off=8,high=0.1,low=0.0001,shift=2 awgn:snr=6 awgn:ebn0=4,rate=1/2 rayleigh:snr=15 rayleigh:snr=10,per=1000 wifi wifi:duty=0.05,len=32" -- "${cur}"))
                    return 0
                    ;;
                --skip)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --log)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --from)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --frame-len)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --shape)
                    COMPREPLY=($(compgen -W "hex decimal dump log" -- "${cur}"))
                    return 0
                    ;;
                --column)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --symbol-bits)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --to)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --link-type)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__inspect)
            opts="-c -x -o -q -h --summary --fresh-fcs --to --crc --code --hex --from --frame-len --shape --column --symbol-bits --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --to)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --crc)
                    COMPREPLY=($(compgen -W "802.15.4 crc32 ble mode-s ipm2 crc-32 crc32c crc-32c crc-16/ccitt-false crc-16/x-25 crc-8/maxim crc-3/gsm crc-3/rohc crc-4/g-704 crc-4/interlaken crc-5/epc-c1g2 crc-5/g-704 crc-5/usb crc-6/cdma2000-a crc-6/cdma2000-b crc-6/darc crc-6/g-704 crc-6/gsm crc-7/mmc crc-7/rohc crc-7/umts crc-8/autosar crc-8/bluetooth crc-8/cdma2000 crc-8/darc crc-8/dvb-s2 crc-8/gsm-a crc-8/gsm-b crc-8/hitag crc-8/i-432-1 crc-8/i-code crc-8/lte crc-8/maxim-dow crc-8/mifare-mad crc-8/nrsc-5 crc-8/opensafety crc-8/rohc crc-8/sae-j1850 crc-8/smbus crc-8/tech-3250 crc-8/wcdma crc-10/atm crc-10/cdma2000 crc-10/gsm crc-11/flexray crc-11/umts crc-12/cdma2000 crc-12/dect crc-12/gsm crc-12/umts crc-13/bbc crc-14/darc crc-14/gsm crc-15/can crc-15/mpt1327 crc-16/arc crc-16/cdma2000 crc-16/cms crc-16/dds-110 crc-16/dect-r crc-16/dect-x crc-16/dnp crc-16/en-13757 crc-16/genibus crc-16/gsm crc-16/ibm-3740 crc-16/ibm-sdlc crc-16/iso-iec-14443-3-a crc-16/kermit crc-16/lj1200 crc-16/m17 crc-16/maxim-dow crc-16/mcrf4xx crc-16/modbus crc-16/nrsc-5 crc-16/opensafety-a crc-16/opensafety-b crc-16/profibus crc-16/riello crc-16/spi-fujitsu crc-16/t10-dif crc-16/teledisk crc-16/tms37157 crc-16/umts crc-16/usb crc-16/xmodem crc-17/can-fd crc-21/can-fd crc-24/ble crc-24/flexray-a crc-24/flexray-b crc-24/interlaken crc-24/lte-a crc-24/lte-b crc-24/openpgp crc-24/os-9 crc-30/cdma crc-31/philips crc-32/aixm crc-32/autosar crc-32/base91-d crc-32/bzip2 crc-32/cd-rom-edc crc-32/cksum crc-32/iscsi crc-32/iso-hdlc crc-32/jamcrc crc-32/mef crc-32/mpeg-2 crc-32/xfer crc-40/gsm crc-64/ecma-182 crc-64/go-iso crc-64/ms crc-64/nvme crc-64/redis crc-64/we crc-64/xz" -- "${cur}"))
                    return 0
                    ;;
                --code)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                -c)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                --from)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --frame-len)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --shape)
                    COMPREPLY=($(compgen -W "hex decimal dump log" -- "${cur}"))
                    return 0
                    ;;
                --column)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --symbol-bits)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__list)
            opts="-o -q -h --output --json --quiet --seed --threads --help codes crcs stages chains channels schemes boards"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__merge)
            opts="-c -x -o -q -h --crc --code --crc2 --method --max-weight --unit --no-parity --hex --from --frame-len --shape --column --symbol-bits --to --link-type --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --crc)
                    COMPREPLY=($(compgen -W "802.15.4 crc32 ble mode-s ipm2 crc-32 crc32c crc-32c crc-16/ccitt-false crc-16/x-25 crc-8/maxim crc-3/gsm crc-3/rohc crc-4/g-704 crc-4/interlaken crc-5/epc-c1g2 crc-5/g-704 crc-5/usb crc-6/cdma2000-a crc-6/cdma2000-b crc-6/darc crc-6/g-704 crc-6/gsm crc-7/mmc crc-7/rohc crc-7/umts crc-8/autosar crc-8/bluetooth crc-8/cdma2000 crc-8/darc crc-8/dvb-s2 crc-8/gsm-a crc-8/gsm-b crc-8/hitag crc-8/i-432-1 crc-8/i-code crc-8/lte crc-8/maxim-dow crc-8/mifare-mad crc-8/nrsc-5 crc-8/opensafety crc-8/rohc crc-8/sae-j1850 crc-8/smbus crc-8/tech-3250 crc-8/wcdma crc-10/atm crc-10/cdma2000 crc-10/gsm crc-11/flexray crc-11/umts crc-12/cdma2000 crc-12/dect crc-12/gsm crc-12/umts crc-13/bbc crc-14/darc crc-14/gsm crc-15/can crc-15/mpt1327 crc-16/arc crc-16/cdma2000 crc-16/cms crc-16/dds-110 crc-16/dect-r crc-16/dect-x crc-16/dnp crc-16/en-13757 crc-16/genibus crc-16/gsm crc-16/ibm-3740 crc-16/ibm-sdlc crc-16/iso-iec-14443-3-a crc-16/kermit crc-16/lj1200 crc-16/m17 crc-16/maxim-dow crc-16/mcrf4xx crc-16/modbus crc-16/nrsc-5 crc-16/opensafety-a crc-16/opensafety-b crc-16/profibus crc-16/riello crc-16/spi-fujitsu crc-16/t10-dif crc-16/teledisk crc-16/tms37157 crc-16/umts crc-16/usb crc-16/xmodem crc-17/can-fd crc-21/can-fd crc-24/ble crc-24/flexray-a crc-24/flexray-b crc-24/interlaken crc-24/lte-a crc-24/lte-b crc-24/openpgp crc-24/os-9 crc-30/cdma crc-31/philips crc-32/aixm crc-32/autosar crc-32/base91-d crc-32/bzip2 crc-32/cd-rom-edc crc-32/cksum crc-32/iscsi crc-32/iso-hdlc crc-32/jamcrc crc-32/mef crc-32/mpeg-2 crc-32/xfer crc-40/gsm crc-64/ecma-182 crc-64/go-iso crc-64/ms crc-64/nvme crc-64/redis crc-64/we crc-64/xz" -- "${cur}"))
                    return 0
                    ;;
                --code)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                -c)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                --crc2)
                    COMPREPLY=($(compgen -W "802.15.4 crc32 ble mode-s ipm2 crc-32 crc32c crc-32c crc-16/ccitt-false crc-16/x-25 crc-8/maxim crc-3/gsm crc-3/rohc crc-4/g-704 crc-4/interlaken crc-5/epc-c1g2 crc-5/g-704 crc-5/usb crc-6/cdma2000-a crc-6/cdma2000-b crc-6/darc crc-6/g-704 crc-6/gsm crc-7/mmc crc-7/rohc crc-7/umts crc-8/autosar crc-8/bluetooth crc-8/cdma2000 crc-8/darc crc-8/dvb-s2 crc-8/gsm-a crc-8/gsm-b crc-8/hitag crc-8/i-432-1 crc-8/i-code crc-8/lte crc-8/maxim-dow crc-8/mifare-mad crc-8/nrsc-5 crc-8/opensafety crc-8/rohc crc-8/sae-j1850 crc-8/smbus crc-8/tech-3250 crc-8/wcdma crc-10/atm crc-10/cdma2000 crc-10/gsm crc-11/flexray crc-11/umts crc-12/cdma2000 crc-12/dect crc-12/gsm crc-12/umts crc-13/bbc crc-14/darc crc-14/gsm crc-15/can crc-15/mpt1327 crc-16/arc crc-16/cdma2000 crc-16/cms crc-16/dds-110 crc-16/dect-r crc-16/dect-x crc-16/dnp crc-16/en-13757 crc-16/genibus crc-16/gsm crc-16/ibm-3740 crc-16/ibm-sdlc crc-16/iso-iec-14443-3-a crc-16/kermit crc-16/lj1200 crc-16/m17 crc-16/maxim-dow crc-16/mcrf4xx crc-16/modbus crc-16/nrsc-5 crc-16/opensafety-a crc-16/opensafety-b crc-16/profibus crc-16/riello crc-16/spi-fujitsu crc-16/t10-dif crc-16/teledisk crc-16/tms37157 crc-16/umts crc-16/usb crc-16/xmodem crc-17/can-fd crc-21/can-fd crc-24/ble crc-24/flexray-a crc-24/flexray-b crc-24/interlaken crc-24/lte-a crc-24/lte-b crc-24/openpgp crc-24/os-9 crc-30/cdma crc-31/philips crc-32/aixm crc-32/autosar crc-32/base91-d crc-32/bzip2 crc-32/cd-rom-edc crc-32/cksum crc-32/iscsi crc-32/iso-hdlc crc-32/jamcrc crc-32/mef crc-32/mpeg-2 crc-32/xfer crc-40/gsm crc-64/ecma-182 crc-64/go-iso crc-64/ms crc-64/nvme crc-64/redis crc-64/we crc-64/xz" -- "${cur}"))
                    return 0
                    ;;
                --method)
                    COMPREPLY=($(compgen -W "solve ipm spm brute" -- "${cur}"))
                    return 0
                    ;;
                --max-weight)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --unit)
                    COMPREPLY=($(compgen -W "bit nibble byte" -- "${cur}"))
                    return 0
                    ;;
                --from)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --frame-len)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --shape)
                    COMPREPLY=($(compgen -W "hex decimal dump log" -- "${cur}"))
                    return 0
                    ;;
                --column)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --symbol-bits)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --to)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --link-type)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__model)
            opts="-o -q -h --csv --output --json --quiet --seed --threads --help failure pis care efficiency help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__model__subcmd__care)
            opts="-o -q -h --symbol-error-rate --one-bit-share --radio --payload --crc --csv --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --symbol-error-rate)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --one-bit-share)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --radio)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --payload)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --crc)
                    COMPREPLY=($(compgen -W "802.15.4 crc32 ble mode-s ipm2 crc-32 crc32c crc-32c crc-16/ccitt-false crc-16/x-25 crc-8/maxim crc-3/gsm crc-3/rohc crc-4/g-704 crc-4/interlaken crc-5/epc-c1g2 crc-5/g-704 crc-5/usb crc-6/cdma2000-a crc-6/cdma2000-b crc-6/darc crc-6/g-704 crc-6/gsm crc-7/mmc crc-7/rohc crc-7/umts crc-8/autosar crc-8/bluetooth crc-8/cdma2000 crc-8/darc crc-8/dvb-s2 crc-8/gsm-a crc-8/gsm-b crc-8/hitag crc-8/i-432-1 crc-8/i-code crc-8/lte crc-8/maxim-dow crc-8/mifare-mad crc-8/nrsc-5 crc-8/opensafety crc-8/rohc crc-8/sae-j1850 crc-8/smbus crc-8/tech-3250 crc-8/wcdma crc-10/atm crc-10/cdma2000 crc-10/gsm crc-11/flexray crc-11/umts crc-12/cdma2000 crc-12/dect crc-12/gsm crc-12/umts crc-13/bbc crc-14/darc crc-14/gsm crc-15/can crc-15/mpt1327 crc-16/arc crc-16/cdma2000 crc-16/cms crc-16/dds-110 crc-16/dect-r crc-16/dect-x crc-16/dnp crc-16/en-13757 crc-16/genibus crc-16/gsm crc-16/ibm-3740 crc-16/ibm-sdlc crc-16/iso-iec-14443-3-a crc-16/kermit crc-16/lj1200 crc-16/m17 crc-16/maxim-dow crc-16/mcrf4xx crc-16/modbus crc-16/nrsc-5 crc-16/opensafety-a crc-16/opensafety-b crc-16/profibus crc-16/riello crc-16/spi-fujitsu crc-16/t10-dif crc-16/teledisk crc-16/tms37157 crc-16/umts crc-16/usb crc-16/xmodem crc-17/can-fd crc-21/can-fd crc-24/ble crc-24/flexray-a crc-24/flexray-b crc-24/interlaken crc-24/lte-a crc-24/lte-b crc-24/openpgp crc-24/os-9 crc-30/cdma crc-31/philips crc-32/aixm crc-32/autosar crc-32/base91-d crc-32/bzip2 crc-32/cd-rom-edc crc-32/cksum crc-32/iscsi crc-32/iso-hdlc crc-32/jamcrc crc-32/mef crc-32/mpeg-2 crc-32/xfer crc-40/gsm crc-64/ecma-182 crc-64/go-iso crc-64/ms crc-64/nvme crc-64/redis crc-64/we crc-64/xz" -- "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__model__subcmd__efficiency)
            opts="-o -q -h --radio --ratio --redundant --loss --csv --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --radio)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --ratio)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --redundant)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --loss)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__model__subcmd__failure)
            opts="-c -o -q -h --code --channel --interleave --payload --crc --csv --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --code)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                -c)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                --channel)
                    COMPREPLY=($(compgen -W "none ber:1e-3 bits:3 bits:2,per=16 burst:8 burst:20,count=3,density=0.5 at:3,17 symbol:0.04 symbol:0.01,m=3 loss:0.1 loss:0.1,run=3 gilbert:p=0.001,r=0.1,good=0,bad=0.5 onoff:on=4,off=8,high=0.1,low=0.0001,shift=2 awgn:snr=6 awgn:ebn0=4,rate=1/2 rayleigh:snr=15 rayleigh:snr=10,per=1000 wifi wifi:duty=0.05,len=32" -- "${cur}"))
                    return 0
                    ;;
                --interleave)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --payload)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --crc)
                    COMPREPLY=($(compgen -W "802.15.4 crc32 ble mode-s ipm2 crc-32 crc32c crc-32c crc-16/ccitt-false crc-16/x-25 crc-8/maxim crc-3/gsm crc-3/rohc crc-4/g-704 crc-4/interlaken crc-5/epc-c1g2 crc-5/g-704 crc-5/usb crc-6/cdma2000-a crc-6/cdma2000-b crc-6/darc crc-6/g-704 crc-6/gsm crc-7/mmc crc-7/rohc crc-7/umts crc-8/autosar crc-8/bluetooth crc-8/cdma2000 crc-8/darc crc-8/dvb-s2 crc-8/gsm-a crc-8/gsm-b crc-8/hitag crc-8/i-432-1 crc-8/i-code crc-8/lte crc-8/maxim-dow crc-8/mifare-mad crc-8/nrsc-5 crc-8/opensafety crc-8/rohc crc-8/sae-j1850 crc-8/smbus crc-8/tech-3250 crc-8/wcdma crc-10/atm crc-10/cdma2000 crc-10/gsm crc-11/flexray crc-11/umts crc-12/cdma2000 crc-12/dect crc-12/gsm crc-12/umts crc-13/bbc crc-14/darc crc-14/gsm crc-15/can crc-15/mpt1327 crc-16/arc crc-16/cdma2000 crc-16/cms crc-16/dds-110 crc-16/dect-r crc-16/dect-x crc-16/dnp crc-16/en-13757 crc-16/genibus crc-16/gsm crc-16/ibm-3740 crc-16/ibm-sdlc crc-16/iso-iec-14443-3-a crc-16/kermit crc-16/lj1200 crc-16/m17 crc-16/maxim-dow crc-16/mcrf4xx crc-16/modbus crc-16/nrsc-5 crc-16/opensafety-a crc-16/opensafety-b crc-16/profibus crc-16/riello crc-16/spi-fujitsu crc-16/t10-dif crc-16/teledisk crc-16/tms37157 crc-16/umts crc-16/usb crc-16/xmodem crc-17/can-fd crc-21/can-fd crc-24/ble crc-24/flexray-a crc-24/flexray-b crc-24/interlaken crc-24/lte-a crc-24/lte-b crc-24/openpgp crc-24/os-9 crc-30/cdma crc-31/philips crc-32/aixm crc-32/autosar crc-32/base91-d crc-32/bzip2 crc-32/cd-rom-edc crc-32/cksum crc-32/iscsi crc-32/iso-hdlc crc-32/jamcrc crc-32/mef crc-32/mpeg-2 crc-32/xfer crc-40/gsm crc-64/ecma-182 crc-64/go-iso crc-64/ms crc-64/nvme crc-64/redis crc-64/we crc-64/xz" -- "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__model__subcmd__help)
            opts="failure pis care efficiency help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__model__subcmd__help__subcmd__care)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__model__subcmd__help__subcmd__efficiency)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__model__subcmd__help__subcmd__failure)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__model__subcmd__help__subcmd__help)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__model__subcmd__help__subcmd__pis)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__model__subcmd__pis)
            opts="-t -o -q -h --channel --important --payload --crc --csv --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                -t)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --channel)
                    COMPREPLY=($(compgen -W "none ber:1e-3 bits:3 bits:2,per=16 burst:8 burst:20,count=3,density=0.5 at:3,17 symbol:0.04 symbol:0.01,m=3 loss:0.1 loss:0.1,run=3 gilbert:p=0.001,r=0.1,good=0,bad=0.5 onoff:on=4,off=8,high=0.1,low=0.0001,shift=2 awgn:snr=6 awgn:ebn0=4,rate=1/2 rayleigh:snr=15 rayleigh:snr=10,per=1000 wifi wifi:duty=0.05,len=32" -- "${cur}"))
                    return 0
                    ;;
                --important)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --payload)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --crc)
                    COMPREPLY=($(compgen -W "802.15.4 crc32 ble mode-s ipm2 crc-32 crc32c crc-32c crc-16/ccitt-false crc-16/x-25 crc-8/maxim crc-3/gsm crc-3/rohc crc-4/g-704 crc-4/interlaken crc-5/epc-c1g2 crc-5/g-704 crc-5/usb crc-6/cdma2000-a crc-6/cdma2000-b crc-6/darc crc-6/g-704 crc-6/gsm crc-7/mmc crc-7/rohc crc-7/umts crc-8/autosar crc-8/bluetooth crc-8/cdma2000 crc-8/darc crc-8/dvb-s2 crc-8/gsm-a crc-8/gsm-b crc-8/hitag crc-8/i-432-1 crc-8/i-code crc-8/lte crc-8/maxim-dow crc-8/mifare-mad crc-8/nrsc-5 crc-8/opensafety crc-8/rohc crc-8/sae-j1850 crc-8/smbus crc-8/tech-3250 crc-8/wcdma crc-10/atm crc-10/cdma2000 crc-10/gsm crc-11/flexray crc-11/umts crc-12/cdma2000 crc-12/dect crc-12/gsm crc-12/umts crc-13/bbc crc-14/darc crc-14/gsm crc-15/can crc-15/mpt1327 crc-16/arc crc-16/cdma2000 crc-16/cms crc-16/dds-110 crc-16/dect-r crc-16/dect-x crc-16/dnp crc-16/en-13757 crc-16/genibus crc-16/gsm crc-16/ibm-3740 crc-16/ibm-sdlc crc-16/iso-iec-14443-3-a crc-16/kermit crc-16/lj1200 crc-16/m17 crc-16/maxim-dow crc-16/mcrf4xx crc-16/modbus crc-16/nrsc-5 crc-16/opensafety-a crc-16/opensafety-b crc-16/profibus crc-16/riello crc-16/spi-fujitsu crc-16/t10-dif crc-16/teledisk crc-16/tms37157 crc-16/umts crc-16/usb crc-16/xmodem crc-17/can-fd crc-21/can-fd crc-24/ble crc-24/flexray-a crc-24/flexray-b crc-24/interlaken crc-24/lte-a crc-24/lte-b crc-24/openpgp crc-24/os-9 crc-30/cdma crc-31/philips crc-32/aixm crc-32/autosar crc-32/base91-d crc-32/bzip2 crc-32/cd-rom-edc crc-32/cksum crc-32/iscsi crc-32/iso-hdlc crc-32/jamcrc crc-32/mef crc-32/mpeg-2 crc-32/xfer crc-40/gsm crc-64/ecma-182 crc-64/go-iso crc-64/ms crc-64/nvme crc-64/redis crc-64/we crc-64/xz" -- "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__node)
            opts="-o -q -h --board --driver --device --codes --timeout --allow-fw-update --port --output --json --quiet --seed --threads --help selftest bench encode decode merge send listen trial emulate help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --board)
                    COMPREPLY=($(compgen -W "msb430 telosb launchpad" -- "${cur}"))
                    return 0
                    ;;
                --driver)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --device)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --codes)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --timeout)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --port)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__node__subcmd__bench)
            opts="-c -o -q -h --code --payload --csv --costs --board --driver --device --codes --timeout --allow-fw-update --port --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --code)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                -c)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                --payload)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --board)
                    COMPREPLY=($(compgen -W "msb430 telosb launchpad" -- "${cur}"))
                    return 0
                    ;;
                --driver)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --device)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --codes)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --timeout)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --port)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__node__subcmd__decode)
            opts="-c -x -o -q -h --code --crc --interleave --raw --hex --from --frame-len --shape --column --symbol-bits --to --link-type --keep-bad --max-errors --max-risk --board --driver --device --codes --timeout --allow-fw-update --port --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --code)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                -c)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                --crc)
                    COMPREPLY=($(compgen -W "802.15.4 crc32 ble mode-s ipm2 crc-32 crc32c crc-32c crc-16/ccitt-false crc-16/x-25 crc-8/maxim crc-3/gsm crc-3/rohc crc-4/g-704 crc-4/interlaken crc-5/epc-c1g2 crc-5/g-704 crc-5/usb crc-6/cdma2000-a crc-6/cdma2000-b crc-6/darc crc-6/g-704 crc-6/gsm crc-7/mmc crc-7/rohc crc-7/umts crc-8/autosar crc-8/bluetooth crc-8/cdma2000 crc-8/darc crc-8/dvb-s2 crc-8/gsm-a crc-8/gsm-b crc-8/hitag crc-8/i-432-1 crc-8/i-code crc-8/lte crc-8/maxim-dow crc-8/mifare-mad crc-8/nrsc-5 crc-8/opensafety crc-8/rohc crc-8/sae-j1850 crc-8/smbus crc-8/tech-3250 crc-8/wcdma crc-10/atm crc-10/cdma2000 crc-10/gsm crc-11/flexray crc-11/umts crc-12/cdma2000 crc-12/dect crc-12/gsm crc-12/umts crc-13/bbc crc-14/darc crc-14/gsm crc-15/can crc-15/mpt1327 crc-16/arc crc-16/cdma2000 crc-16/cms crc-16/dds-110 crc-16/dect-r crc-16/dect-x crc-16/dnp crc-16/en-13757 crc-16/genibus crc-16/gsm crc-16/ibm-3740 crc-16/ibm-sdlc crc-16/iso-iec-14443-3-a crc-16/kermit crc-16/lj1200 crc-16/m17 crc-16/maxim-dow crc-16/mcrf4xx crc-16/modbus crc-16/nrsc-5 crc-16/opensafety-a crc-16/opensafety-b crc-16/profibus crc-16/riello crc-16/spi-fujitsu crc-16/t10-dif crc-16/teledisk crc-16/tms37157 crc-16/umts crc-16/usb crc-16/xmodem crc-17/can-fd crc-21/can-fd crc-24/ble crc-24/flexray-a crc-24/flexray-b crc-24/interlaken crc-24/lte-a crc-24/lte-b crc-24/openpgp crc-24/os-9 crc-30/cdma crc-31/philips crc-32/aixm crc-32/autosar crc-32/base91-d crc-32/bzip2 crc-32/cd-rom-edc crc-32/cksum crc-32/iscsi crc-32/iso-hdlc crc-32/jamcrc crc-32/mef crc-32/mpeg-2 crc-32/xfer crc-40/gsm crc-64/ecma-182 crc-64/go-iso crc-64/ms crc-64/nvme crc-64/redis crc-64/we crc-64/xz" -- "${cur}"))
                    return 0
                    ;;
                --interleave)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --from)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --frame-len)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --shape)
                    COMPREPLY=($(compgen -W "hex decimal dump log" -- "${cur}"))
                    return 0
                    ;;
                --column)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --symbol-bits)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --to)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --link-type)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --max-errors)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --max-risk)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --board)
                    COMPREPLY=($(compgen -W "msb430 telosb launchpad" -- "${cur}"))
                    return 0
                    ;;
                --driver)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --device)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --codes)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --timeout)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --port)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__node__subcmd__emulate)
            opts="-o -q -h --channel --real-image --board --driver --device --codes --timeout --allow-fw-update --port --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --channel)
                    COMPREPLY=($(compgen -W "none ber:1e-3 bits:3 bits:2,per=16 burst:8 burst:20,count=3,density=0.5 at:3,17 symbol:0.04 symbol:0.01,m=3 loss:0.1 loss:0.1,run=3 gilbert:p=0.001,r=0.1,good=0,bad=0.5 onoff:on=4,off=8,high=0.1,low=0.0001,shift=2 awgn:snr=6 awgn:ebn0=4,rate=1/2 rayleigh:snr=15 rayleigh:snr=10,per=1000 wifi wifi:duty=0.05,len=32" -- "${cur}"))
                    return 0
                    ;;
                --board)
                    COMPREPLY=($(compgen -W "msb430 telosb launchpad" -- "${cur}"))
                    return 0
                    ;;
                --driver)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --device)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --codes)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --timeout)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --port)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__node__subcmd__encode)
            opts="-c -x -o -q -h --code --crc --interleave --raw --hex --from --frame-len --shape --column --symbol-bits --to --link-type --board --driver --device --codes --timeout --allow-fw-update --port --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --code)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                -c)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                --crc)
                    COMPREPLY=($(compgen -W "802.15.4 crc32 ble mode-s ipm2 crc-32 crc32c crc-32c crc-16/ccitt-false crc-16/x-25 crc-8/maxim crc-3/gsm crc-3/rohc crc-4/g-704 crc-4/interlaken crc-5/epc-c1g2 crc-5/g-704 crc-5/usb crc-6/cdma2000-a crc-6/cdma2000-b crc-6/darc crc-6/g-704 crc-6/gsm crc-7/mmc crc-7/rohc crc-7/umts crc-8/autosar crc-8/bluetooth crc-8/cdma2000 crc-8/darc crc-8/dvb-s2 crc-8/gsm-a crc-8/gsm-b crc-8/hitag crc-8/i-432-1 crc-8/i-code crc-8/lte crc-8/maxim-dow crc-8/mifare-mad crc-8/nrsc-5 crc-8/opensafety crc-8/rohc crc-8/sae-j1850 crc-8/smbus crc-8/tech-3250 crc-8/wcdma crc-10/atm crc-10/cdma2000 crc-10/gsm crc-11/flexray crc-11/umts crc-12/cdma2000 crc-12/dect crc-12/gsm crc-12/umts crc-13/bbc crc-14/darc crc-14/gsm crc-15/can crc-15/mpt1327 crc-16/arc crc-16/cdma2000 crc-16/cms crc-16/dds-110 crc-16/dect-r crc-16/dect-x crc-16/dnp crc-16/en-13757 crc-16/genibus crc-16/gsm crc-16/ibm-3740 crc-16/ibm-sdlc crc-16/iso-iec-14443-3-a crc-16/kermit crc-16/lj1200 crc-16/m17 crc-16/maxim-dow crc-16/mcrf4xx crc-16/modbus crc-16/nrsc-5 crc-16/opensafety-a crc-16/opensafety-b crc-16/profibus crc-16/riello crc-16/spi-fujitsu crc-16/t10-dif crc-16/teledisk crc-16/tms37157 crc-16/umts crc-16/usb crc-16/xmodem crc-17/can-fd crc-21/can-fd crc-24/ble crc-24/flexray-a crc-24/flexray-b crc-24/interlaken crc-24/lte-a crc-24/lte-b crc-24/openpgp crc-24/os-9 crc-30/cdma crc-31/philips crc-32/aixm crc-32/autosar crc-32/base91-d crc-32/bzip2 crc-32/cd-rom-edc crc-32/cksum crc-32/iscsi crc-32/iso-hdlc crc-32/jamcrc crc-32/mef crc-32/mpeg-2 crc-32/xfer crc-40/gsm crc-64/ecma-182 crc-64/go-iso crc-64/ms crc-64/nvme crc-64/redis crc-64/we crc-64/xz" -- "${cur}"))
                    return 0
                    ;;
                --interleave)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --from)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --frame-len)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --shape)
                    COMPREPLY=($(compgen -W "hex decimal dump log" -- "${cur}"))
                    return 0
                    ;;
                --column)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --symbol-bits)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --to)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --link-type)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --board)
                    COMPREPLY=($(compgen -W "msb430 telosb launchpad" -- "${cur}"))
                    return 0
                    ;;
                --driver)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --device)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --codes)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --timeout)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --port)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__node__subcmd__help)
            opts="selftest bench encode decode merge send listen trial emulate help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__node__subcmd__help__subcmd__bench)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__node__subcmd__help__subcmd__decode)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__node__subcmd__help__subcmd__emulate)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__node__subcmd__help__subcmd__encode)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__node__subcmd__help__subcmd__help)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__node__subcmd__help__subcmd__listen)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__node__subcmd__help__subcmd__merge)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__node__subcmd__help__subcmd__selftest)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__node__subcmd__help__subcmd__send)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__node__subcmd__help__subcmd__trial)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__node__subcmd__listen)
            opts="-o -q -h --radio-channel --autocrc --count --duration --to --link-type --board --driver --device --codes --timeout --allow-fw-update --port --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --radio-channel)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --count)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --duration)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --to)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --link-type)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --board)
                    COMPREPLY=($(compgen -W "msb430 telosb launchpad" -- "${cur}"))
                    return 0
                    ;;
                --driver)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --device)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --codes)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --timeout)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --port)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__node__subcmd__merge)
            opts="-c -x -o -q -h --crc --code --crc2 --method --max-weight --unit --no-parity --hex --from --frame-len --shape --column --symbol-bits --to --link-type --board --driver --device --codes --timeout --allow-fw-update --port --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --crc)
                    COMPREPLY=($(compgen -W "802.15.4 crc32 ble mode-s ipm2 crc-32 crc32c crc-32c crc-16/ccitt-false crc-16/x-25 crc-8/maxim crc-3/gsm crc-3/rohc crc-4/g-704 crc-4/interlaken crc-5/epc-c1g2 crc-5/g-704 crc-5/usb crc-6/cdma2000-a crc-6/cdma2000-b crc-6/darc crc-6/g-704 crc-6/gsm crc-7/mmc crc-7/rohc crc-7/umts crc-8/autosar crc-8/bluetooth crc-8/cdma2000 crc-8/darc crc-8/dvb-s2 crc-8/gsm-a crc-8/gsm-b crc-8/hitag crc-8/i-432-1 crc-8/i-code crc-8/lte crc-8/maxim-dow crc-8/mifare-mad crc-8/nrsc-5 crc-8/opensafety crc-8/rohc crc-8/sae-j1850 crc-8/smbus crc-8/tech-3250 crc-8/wcdma crc-10/atm crc-10/cdma2000 crc-10/gsm crc-11/flexray crc-11/umts crc-12/cdma2000 crc-12/dect crc-12/gsm crc-12/umts crc-13/bbc crc-14/darc crc-14/gsm crc-15/can crc-15/mpt1327 crc-16/arc crc-16/cdma2000 crc-16/cms crc-16/dds-110 crc-16/dect-r crc-16/dect-x crc-16/dnp crc-16/en-13757 crc-16/genibus crc-16/gsm crc-16/ibm-3740 crc-16/ibm-sdlc crc-16/iso-iec-14443-3-a crc-16/kermit crc-16/lj1200 crc-16/m17 crc-16/maxim-dow crc-16/mcrf4xx crc-16/modbus crc-16/nrsc-5 crc-16/opensafety-a crc-16/opensafety-b crc-16/profibus crc-16/riello crc-16/spi-fujitsu crc-16/t10-dif crc-16/teledisk crc-16/tms37157 crc-16/umts crc-16/usb crc-16/xmodem crc-17/can-fd crc-21/can-fd crc-24/ble crc-24/flexray-a crc-24/flexray-b crc-24/interlaken crc-24/lte-a crc-24/lte-b crc-24/openpgp crc-24/os-9 crc-30/cdma crc-31/philips crc-32/aixm crc-32/autosar crc-32/base91-d crc-32/bzip2 crc-32/cd-rom-edc crc-32/cksum crc-32/iscsi crc-32/iso-hdlc crc-32/jamcrc crc-32/mef crc-32/mpeg-2 crc-32/xfer crc-40/gsm crc-64/ecma-182 crc-64/go-iso crc-64/ms crc-64/nvme crc-64/redis crc-64/we crc-64/xz" -- "${cur}"))
                    return 0
                    ;;
                --code)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                -c)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                --crc2)
                    COMPREPLY=($(compgen -W "802.15.4 crc32 ble mode-s ipm2 crc-32 crc32c crc-32c crc-16/ccitt-false crc-16/x-25 crc-8/maxim crc-3/gsm crc-3/rohc crc-4/g-704 crc-4/interlaken crc-5/epc-c1g2 crc-5/g-704 crc-5/usb crc-6/cdma2000-a crc-6/cdma2000-b crc-6/darc crc-6/g-704 crc-6/gsm crc-7/mmc crc-7/rohc crc-7/umts crc-8/autosar crc-8/bluetooth crc-8/cdma2000 crc-8/darc crc-8/dvb-s2 crc-8/gsm-a crc-8/gsm-b crc-8/hitag crc-8/i-432-1 crc-8/i-code crc-8/lte crc-8/maxim-dow crc-8/mifare-mad crc-8/nrsc-5 crc-8/opensafety crc-8/rohc crc-8/sae-j1850 crc-8/smbus crc-8/tech-3250 crc-8/wcdma crc-10/atm crc-10/cdma2000 crc-10/gsm crc-11/flexray crc-11/umts crc-12/cdma2000 crc-12/dect crc-12/gsm crc-12/umts crc-13/bbc crc-14/darc crc-14/gsm crc-15/can crc-15/mpt1327 crc-16/arc crc-16/cdma2000 crc-16/cms crc-16/dds-110 crc-16/dect-r crc-16/dect-x crc-16/dnp crc-16/en-13757 crc-16/genibus crc-16/gsm crc-16/ibm-3740 crc-16/ibm-sdlc crc-16/iso-iec-14443-3-a crc-16/kermit crc-16/lj1200 crc-16/m17 crc-16/maxim-dow crc-16/mcrf4xx crc-16/modbus crc-16/nrsc-5 crc-16/opensafety-a crc-16/opensafety-b crc-16/profibus crc-16/riello crc-16/spi-fujitsu crc-16/t10-dif crc-16/teledisk crc-16/tms37157 crc-16/umts crc-16/usb crc-16/xmodem crc-17/can-fd crc-21/can-fd crc-24/ble crc-24/flexray-a crc-24/flexray-b crc-24/interlaken crc-24/lte-a crc-24/lte-b crc-24/openpgp crc-24/os-9 crc-30/cdma crc-31/philips crc-32/aixm crc-32/autosar crc-32/base91-d crc-32/bzip2 crc-32/cd-rom-edc crc-32/cksum crc-32/iscsi crc-32/iso-hdlc crc-32/jamcrc crc-32/mef crc-32/mpeg-2 crc-32/xfer crc-40/gsm crc-64/ecma-182 crc-64/go-iso crc-64/ms crc-64/nvme crc-64/redis crc-64/we crc-64/xz" -- "${cur}"))
                    return 0
                    ;;
                --method)
                    COMPREPLY=($(compgen -W "solve ipm spm brute" -- "${cur}"))
                    return 0
                    ;;
                --max-weight)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --unit)
                    COMPREPLY=($(compgen -W "bit nibble byte" -- "${cur}"))
                    return 0
                    ;;
                --from)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --frame-len)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --shape)
                    COMPREPLY=($(compgen -W "hex decimal dump log" -- "${cur}"))
                    return 0
                    ;;
                --column)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --symbol-bits)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --to)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --link-type)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --board)
                    COMPREPLY=($(compgen -W "msb430 telosb launchpad" -- "${cur}"))
                    return 0
                    ;;
                --driver)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --device)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --codes)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --timeout)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --port)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__node__subcmd__selftest)
            opts="-o -q -h --cases --board --driver --device --codes --timeout --allow-fw-update --port --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --cases)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --board)
                    COMPREPLY=($(compgen -W "msb430 telosb launchpad" -- "${cur}"))
                    return 0
                    ;;
                --driver)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --device)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --codes)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --timeout)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --port)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__node__subcmd__send)
            opts="-c -x -o -q -h --code --crc --interleave --raw --hex --from --frame-len --shape --column --symbol-bits --to --link-type --radio-channel --power --autocrc --interval --board --driver --device --codes --timeout --allow-fw-update --port --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --code)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                -c)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                --crc)
                    COMPREPLY=($(compgen -W "802.15.4 crc32 ble mode-s ipm2 crc-32 crc32c crc-32c crc-16/ccitt-false crc-16/x-25 crc-8/maxim crc-3/gsm crc-3/rohc crc-4/g-704 crc-4/interlaken crc-5/epc-c1g2 crc-5/g-704 crc-5/usb crc-6/cdma2000-a crc-6/cdma2000-b crc-6/darc crc-6/g-704 crc-6/gsm crc-7/mmc crc-7/rohc crc-7/umts crc-8/autosar crc-8/bluetooth crc-8/cdma2000 crc-8/darc crc-8/dvb-s2 crc-8/gsm-a crc-8/gsm-b crc-8/hitag crc-8/i-432-1 crc-8/i-code crc-8/lte crc-8/maxim-dow crc-8/mifare-mad crc-8/nrsc-5 crc-8/opensafety crc-8/rohc crc-8/sae-j1850 crc-8/smbus crc-8/tech-3250 crc-8/wcdma crc-10/atm crc-10/cdma2000 crc-10/gsm crc-11/flexray crc-11/umts crc-12/cdma2000 crc-12/dect crc-12/gsm crc-12/umts crc-13/bbc crc-14/darc crc-14/gsm crc-15/can crc-15/mpt1327 crc-16/arc crc-16/cdma2000 crc-16/cms crc-16/dds-110 crc-16/dect-r crc-16/dect-x crc-16/dnp crc-16/en-13757 crc-16/genibus crc-16/gsm crc-16/ibm-3740 crc-16/ibm-sdlc crc-16/iso-iec-14443-3-a crc-16/kermit crc-16/lj1200 crc-16/m17 crc-16/maxim-dow crc-16/mcrf4xx crc-16/modbus crc-16/nrsc-5 crc-16/opensafety-a crc-16/opensafety-b crc-16/profibus crc-16/riello crc-16/spi-fujitsu crc-16/t10-dif crc-16/teledisk crc-16/tms37157 crc-16/umts crc-16/usb crc-16/xmodem crc-17/can-fd crc-21/can-fd crc-24/ble crc-24/flexray-a crc-24/flexray-b crc-24/interlaken crc-24/lte-a crc-24/lte-b crc-24/openpgp crc-24/os-9 crc-30/cdma crc-31/philips crc-32/aixm crc-32/autosar crc-32/base91-d crc-32/bzip2 crc-32/cd-rom-edc crc-32/cksum crc-32/iscsi crc-32/iso-hdlc crc-32/jamcrc crc-32/mef crc-32/mpeg-2 crc-32/xfer crc-40/gsm crc-64/ecma-182 crc-64/go-iso crc-64/ms crc-64/nvme crc-64/redis crc-64/we crc-64/xz" -- "${cur}"))
                    return 0
                    ;;
                --interleave)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --from)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --frame-len)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --shape)
                    COMPREPLY=($(compgen -W "hex decimal dump log" -- "${cur}"))
                    return 0
                    ;;
                --column)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --symbol-bits)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --to)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --link-type)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --radio-channel)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --power)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --interval)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --board)
                    COMPREPLY=($(compgen -W "msb430 telosb launchpad" -- "${cur}"))
                    return 0
                    ;;
                --driver)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --device)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --codes)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --timeout)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --port)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__node__subcmd__trial)
            opts="-o -q -h --packets --inject --real-image --log --radio-channel --power --csv --links --baseline --plot --x --y --board --driver --device --codes --timeout --allow-fw-update --port --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --packets)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --log)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --radio-channel)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --power)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --baseline)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --plot)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --x)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --y)
                    COMPREPLY=($(compgen -W "per per_low per_high ber ber_low ber_high gain_db important_per bulk_per transmissions bytes_on_air retransmission_overhead overhead_per_byte energy_uj energy_per_byte_uj merge_iterations link_delivery link_first_try link_errors link_corrected link_rung" -- "${cur}"))
                    return 0
                    ;;
                --board)
                    COMPREPLY=($(compgen -W "msb430 telosb launchpad" -- "${cur}"))
                    return 0
                    ;;
                --driver)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --device)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --codes)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --timeout)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --port)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__pis)
            opts="-o -q -h --output --json --quiet --seed --threads --help pack unpack help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__pis__subcmd__help)
            opts="pack unpack help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__pis__subcmd__help__subcmd__help)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__pis__subcmd__help__subcmd__pack)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__pis__subcmd__help__subcmd__unpack)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 4 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__pis__subcmd__pack)
            opts="-t -x -o -q -h --crc --hex --from --frame-len --shape --column --symbol-bits --to --link-type --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                -t)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --crc)
                    COMPREPLY=($(compgen -W "802.15.4 crc32 ble mode-s ipm2 crc-32 crc32c crc-32c crc-16/ccitt-false crc-16/x-25 crc-8/maxim crc-3/gsm crc-3/rohc crc-4/g-704 crc-4/interlaken crc-5/epc-c1g2 crc-5/g-704 crc-5/usb crc-6/cdma2000-a crc-6/cdma2000-b crc-6/darc crc-6/g-704 crc-6/gsm crc-7/mmc crc-7/rohc crc-7/umts crc-8/autosar crc-8/bluetooth crc-8/cdma2000 crc-8/darc crc-8/dvb-s2 crc-8/gsm-a crc-8/gsm-b crc-8/hitag crc-8/i-432-1 crc-8/i-code crc-8/lte crc-8/maxim-dow crc-8/mifare-mad crc-8/nrsc-5 crc-8/opensafety crc-8/rohc crc-8/sae-j1850 crc-8/smbus crc-8/tech-3250 crc-8/wcdma crc-10/atm crc-10/cdma2000 crc-10/gsm crc-11/flexray crc-11/umts crc-12/cdma2000 crc-12/dect crc-12/gsm crc-12/umts crc-13/bbc crc-14/darc crc-14/gsm crc-15/can crc-15/mpt1327 crc-16/arc crc-16/cdma2000 crc-16/cms crc-16/dds-110 crc-16/dect-r crc-16/dect-x crc-16/dnp crc-16/en-13757 crc-16/genibus crc-16/gsm crc-16/ibm-3740 crc-16/ibm-sdlc crc-16/iso-iec-14443-3-a crc-16/kermit crc-16/lj1200 crc-16/m17 crc-16/maxim-dow crc-16/mcrf4xx crc-16/modbus crc-16/nrsc-5 crc-16/opensafety-a crc-16/opensafety-b crc-16/profibus crc-16/riello crc-16/spi-fujitsu crc-16/t10-dif crc-16/teledisk crc-16/tms37157 crc-16/umts crc-16/usb crc-16/xmodem crc-17/can-fd crc-21/can-fd crc-24/ble crc-24/flexray-a crc-24/flexray-b crc-24/interlaken crc-24/lte-a crc-24/lte-b crc-24/openpgp crc-24/os-9 crc-30/cdma crc-31/philips crc-32/aixm crc-32/autosar crc-32/base91-d crc-32/bzip2 crc-32/cd-rom-edc crc-32/cksum crc-32/iscsi crc-32/iso-hdlc crc-32/jamcrc crc-32/mef crc-32/mpeg-2 crc-32/xfer crc-40/gsm crc-64/ecma-182 crc-64/go-iso crc-64/ms crc-64/nvme crc-64/redis crc-64/we crc-64/xz" -- "${cur}"))
                    return 0
                    ;;
                --from)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --frame-len)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --shape)
                    COMPREPLY=($(compgen -W "hex decimal dump log" -- "${cur}"))
                    return 0
                    ;;
                --column)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --symbol-bits)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --to)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --link-type)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__pis__subcmd__unpack)
            opts="-t -x -o -q -h --important --only --crc --hex --from --frame-len --shape --column --symbol-bits --to --link-type --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --important)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --only)
                    COMPREPLY=($(compgen -W "important bulk" -- "${cur}"))
                    return 0
                    ;;
                -t)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --crc)
                    COMPREPLY=($(compgen -W "802.15.4 crc32 ble mode-s ipm2 crc-32 crc32c crc-32c crc-16/ccitt-false crc-16/x-25 crc-8/maxim crc-3/gsm crc-3/rohc crc-4/g-704 crc-4/interlaken crc-5/epc-c1g2 crc-5/g-704 crc-5/usb crc-6/cdma2000-a crc-6/cdma2000-b crc-6/darc crc-6/g-704 crc-6/gsm crc-7/mmc crc-7/rohc crc-7/umts crc-8/autosar crc-8/bluetooth crc-8/cdma2000 crc-8/darc crc-8/dvb-s2 crc-8/gsm-a crc-8/gsm-b crc-8/hitag crc-8/i-432-1 crc-8/i-code crc-8/lte crc-8/maxim-dow crc-8/mifare-mad crc-8/nrsc-5 crc-8/opensafety crc-8/rohc crc-8/sae-j1850 crc-8/smbus crc-8/tech-3250 crc-8/wcdma crc-10/atm crc-10/cdma2000 crc-10/gsm crc-11/flexray crc-11/umts crc-12/cdma2000 crc-12/dect crc-12/gsm crc-12/umts crc-13/bbc crc-14/darc crc-14/gsm crc-15/can crc-15/mpt1327 crc-16/arc crc-16/cdma2000 crc-16/cms crc-16/dds-110 crc-16/dect-r crc-16/dect-x crc-16/dnp crc-16/en-13757 crc-16/genibus crc-16/gsm crc-16/ibm-3740 crc-16/ibm-sdlc crc-16/iso-iec-14443-3-a crc-16/kermit crc-16/lj1200 crc-16/m17 crc-16/maxim-dow crc-16/mcrf4xx crc-16/modbus crc-16/nrsc-5 crc-16/opensafety-a crc-16/opensafety-b crc-16/profibus crc-16/riello crc-16/spi-fujitsu crc-16/t10-dif crc-16/teledisk crc-16/tms37157 crc-16/umts crc-16/usb crc-16/xmodem crc-17/can-fd crc-21/can-fd crc-24/ble crc-24/flexray-a crc-24/flexray-b crc-24/interlaken crc-24/lte-a crc-24/lte-b crc-24/openpgp crc-24/os-9 crc-30/cdma crc-31/philips crc-32/aixm crc-32/autosar crc-32/base91-d crc-32/bzip2 crc-32/cd-rom-edc crc-32/cksum crc-32/iscsi crc-32/iso-hdlc crc-32/jamcrc crc-32/mef crc-32/mpeg-2 crc-32/xfer crc-40/gsm crc-64/ecma-182 crc-64/go-iso crc-64/ms crc-64/nvme crc-64/redis crc-64/we crc-64/xz" -- "${cur}"))
                    return 0
                    ;;
                --from)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --frame-len)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --shape)
                    COMPREPLY=($(compgen -W "hex decimal dump log" -- "${cur}"))
                    return 0
                    ;;
                --column)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --symbol-bits)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --to)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --link-type)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__repair)
            opts="-c -x -o -q -h --crc --code --key --guess --max-risk --window --within --log --hex --from --frame-len --shape --column --symbol-bits --to --link-type --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --crc)
                    COMPREPLY=($(compgen -W "802.15.4 crc32 ble mode-s ipm2 crc-32 crc32c crc-32c crc-16/ccitt-false crc-16/x-25 crc-8/maxim crc-3/gsm crc-3/rohc crc-4/g-704 crc-4/interlaken crc-5/epc-c1g2 crc-5/g-704 crc-5/usb crc-6/cdma2000-a crc-6/cdma2000-b crc-6/darc crc-6/g-704 crc-6/gsm crc-7/mmc crc-7/rohc crc-7/umts crc-8/autosar crc-8/bluetooth crc-8/cdma2000 crc-8/darc crc-8/dvb-s2 crc-8/gsm-a crc-8/gsm-b crc-8/hitag crc-8/i-432-1 crc-8/i-code crc-8/lte crc-8/maxim-dow crc-8/mifare-mad crc-8/nrsc-5 crc-8/opensafety crc-8/rohc crc-8/sae-j1850 crc-8/smbus crc-8/tech-3250 crc-8/wcdma crc-10/atm crc-10/cdma2000 crc-10/gsm crc-11/flexray crc-11/umts crc-12/cdma2000 crc-12/dect crc-12/gsm crc-12/umts crc-13/bbc crc-14/darc crc-14/gsm crc-15/can crc-15/mpt1327 crc-16/arc crc-16/cdma2000 crc-16/cms crc-16/dds-110 crc-16/dect-r crc-16/dect-x crc-16/dnp crc-16/en-13757 crc-16/genibus crc-16/gsm crc-16/ibm-3740 crc-16/ibm-sdlc crc-16/iso-iec-14443-3-a crc-16/kermit crc-16/lj1200 crc-16/m17 crc-16/maxim-dow crc-16/mcrf4xx crc-16/modbus crc-16/nrsc-5 crc-16/opensafety-a crc-16/opensafety-b crc-16/profibus crc-16/riello crc-16/spi-fujitsu crc-16/t10-dif crc-16/teledisk crc-16/tms37157 crc-16/umts crc-16/usb crc-16/xmodem crc-17/can-fd crc-21/can-fd crc-24/ble crc-24/flexray-a crc-24/flexray-b crc-24/interlaken crc-24/lte-a crc-24/lte-b crc-24/openpgp crc-24/os-9 crc-30/cdma crc-31/philips crc-32/aixm crc-32/autosar crc-32/base91-d crc-32/bzip2 crc-32/cd-rom-edc crc-32/cksum crc-32/iscsi crc-32/iso-hdlc crc-32/jamcrc crc-32/mef crc-32/mpeg-2 crc-32/xfer crc-40/gsm crc-64/ecma-182 crc-64/go-iso crc-64/ms crc-64/nvme crc-64/redis crc-64/we crc-64/xz" -- "${cur}"))
                    return 0
                    ;;
                --code)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                -c)
                    COMPREPLY=($(compgen -W "none rep:3,8 rep:5,1 rep:4,13 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:255,247 secded:72,64 secded:39,32 secded:22,16 dected golay:23,12 golay:24,12 bch:63,57 bch:63,51 bch:63,45 bch:63,39 bch:63,36 bch:255,223 bch:4200,4096 rs:255,223 rs:48,32 rs:15,11 rs:14,7,m=4 rs:7,3 rs:63,51 qr:26,16 qr:255,245 dvb ccsds ccsds-dual parity:4 evenodd:5 evenodd:6 rs-erasure:14,10 sum sum:init=0x5a,negate=true sum:word=4,width=4 sum:width=16,word=16,carry=true xor xor:init=0xff,at=0 xor:width=1,every=1 lfsr:gen=0x98,key=0x3e,xorout=0x64 lfsr:gen=0x31,key=0xf4,reverse=true,refin=true,roll=left length length:add=2 length:bits=16,order=le,flags=5 pad:before=32,value=aa pad:before=2,after=1 reflect reverse invert pack:3 pack:12 unpack:4 unpack:3 unpack:12 whiten:ccsds whiten:ccsds-17 whiten:pn9 whiten:ble,channel=37 whiten:poly=0x221,seed=0x1ff whiten:key=5aa5 scramble:g3ruh scramble:poly=0x840001 nrzi nrzm manchester 3of6 sync:1acffc1d sync:2dd4,len=24 sync:543d0,bits=18 hdlc hdlc:min=17 linear:d,b,7 linear:e,7,b,d,invert=1111,layout=dpdpdpdp linear:1f,15,k=5,parity=first conv:ccsds conv:ccsds,puncture=3/4 conv:23,35 conv:133,171,165,tail=biting cc1101-fec ldpc-tc:128,64 ldpc-tc:512,256 ldpc-ar4ja:1280,1024 ldpc-ar4ja:8192,4096 ax25 ax25-g3ruh ax100 ax100-length ccsds-tm ccsds-tm:depth=5 ccsds-tm:len=146,basis=conventional ccsds-tm-conv ccsds-tm-conv:depth=5 pocsag teletext rs41 wmbus-a" -- "${cur}"))
                    return 0
                    ;;
                --key)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --guess)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --max-risk)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --window)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --within)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --log)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --from)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --frame-len)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --shape)
                    COMPREPLY=($(compgen -W "hex decimal dump log" -- "${cur}"))
                    return 0
                    ;;
                --column)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --symbol-bits)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --to)
                    COMPREPLY=($(compgen -W "bytes hex bits pcap pcapng kiss unpacked s8 f32" -- "${cur}"))
                    return 0
                    ;;
                --link-type)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__report)
            opts="-o -q -h --csv --links --baseline --plot --x --y --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --baseline)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --plot)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --x)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --y)
                    COMPREPLY=($(compgen -W "per per_low per_high ber ber_low ber_high gain_db important_per bulk_per transmissions bytes_on_air retransmission_overhead overhead_per_byte energy_uj energy_per_byte_uj merge_iterations link_delivery link_first_try link_errors link_corrected link_rung" -- "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        fecctl__subcmd__simulate)
            opts="-o -q -h --example --print --packets --shard --resume --checkpoint --csv --links --baseline --plot --x --y --output --json --quiet --seed --threads --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --example)
                    COMPREPLY=($(compgen -W "merge-gain merge-crc32 merge-iterations care pis pis-period network changing-link packet-energy classic-curves" -- "${cur}"))
                    return 0
                    ;;
                --packets)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --shard)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --checkpoint)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --baseline)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --plot)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --x)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --y)
                    COMPREPLY=($(compgen -W "per per_low per_high ber ber_low ber_high gain_db important_per bulk_per transmissions bytes_on_air retransmission_overhead overhead_per_byte energy_uj energy_per_byte_uj merge_iterations link_delivery link_first_try link_errors link_corrected link_rung" -- "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --seed)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --threads)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
    esac
}

if [[ "${BASH_VERSINFO[0]}" -eq 4 && "${BASH_VERSINFO[1]}" -ge 4 || "${BASH_VERSINFO[0]}" -gt 4 ]]; then
    complete -F _fecctl -o nosort -o bashdefault -o default fecctl
else
    complete -F _fecctl -o bashdefault -o default fecctl
fi

_fecctl_whole_words() {
    local line=${COMP_LINE:0:COMP_POINT}
    local -a COMP_WORDS
    read -ra COMP_WORDS <<< "$line"
    [[ $line == *' ' ]] && COMP_WORDS+=('')
    local COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
    local word=${COMP_WORDS[COMP_CWORD]}
    _fecctl "$1" "$word" "${COMP_WORDS[COMP_CWORD - 1]}"
    COMPREPLY=("${COMPREPLY[@]#"${word%"$2"}"}")
}
complete -F _fecctl_whole_words -o bashdefault -o default fecctl
